from pathlib import Path

import pytest

from tests.steps.bench import Bench

# pytest-bdd finds a step only where pytest finds fixtures.
from tests.steps.certifying import *  # noqa: F403
from tests.steps.grouping import *  # noqa: F403
from tests.steps.judging import *  # noqa: F403
from tests.steps.measuring import *  # noqa: F403
from tests.steps.recording import *  # noqa: F403


@pytest.fixture
def bench(cli):
    Path("company.toml").write_text('name = "Example Springs"', encoding="utf-8")
    made = Bench(cli)
    made.draw()
    return made
