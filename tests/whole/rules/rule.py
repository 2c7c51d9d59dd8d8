"""What a rule is. To add one, write it with `@rule` in a module that `test_whole` imports."""

from collections.abc import Callable

from tests.whole.model import Lot
from tests.whole.world import World

#: Asserts something of a lot that has just been looked at.
Rule = Callable[[World, Lot], None]

RULES: list[Rule] = []


def rule(check: Rule) -> Rule:
    RULES.append(check)
    return check
