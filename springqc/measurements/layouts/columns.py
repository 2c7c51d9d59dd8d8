"""The role of a column that holds no listed characteristic, as far as its header tells."""

import re

from springqc.measurements.layouts.headers import split_header, without_unit
from springqc.measurements.layouts.model import Role
from springqc.measurements.vocabulary import key, synonyms, tokens, words
from springqc.measurements.vocabulary.labels import LIMITS, figure_named, is_bystander, mentions
from springqc.tolerances.names import NAMED

IDENTITY = ("part", "lot", "lot_size", "perhaps_part", "perhaps_lot")


def bare_name(header: str) -> str:
    return without_unit(split_header(header)).name


def limit_named(header: str) -> str | None:
    """Which kind of limit a column holds, as in "Upper limit" or "F1 (nominal)"."""
    parts = without_unit(split_header(header))
    if parts.name[:1] in ("+", "-") and figure_named(parts.name[1:]) == "tolerance":
        return "upper_deviation" if parts.name[0] == "+" else "lower_deviation"
    labels = (parts.name, parts.unknown, " ".join(parts.name.split()[-2:]), " ".join(parts.name.split()[-1:]))
    return next((kind for label in labels if (kind := figure_named(label)) in LIMITS), None)


def is_unlisted_size(header: str) -> bool:
    """Whether it is a characteristic that the standards name, such as L0, "Inside diameter" or F2.

    >>> [is_unlisted_size(header) for header in ("Free length L0 (mm)", "Load 2", "F1 retest", "Siła")]
    [True, True, False, False]
    """
    name = bare_name(header)
    if (numbered := re.fullmatch(r"(\D+)(?:\d|n|c)", key(name))) and numbered[1] in words("force", "length"):
        return True
    halves = {key(name), key(name.rpartition(" ")[0]) if name.rpartition(" ")[2] in NAMED else ""}
    return any(halves & {key(symbol), key(named.label), *synonyms(symbol)} for symbol, named in NAMED.items())


def role_of(header: str) -> Role:
    """Scrutiny looks at the cells of each, and most closely at those of a remark or an unknown column."""
    name = key(bare_name(header))
    if name in words("unit"):
        return Role.UNIT
    if name in words("test_point"):
        return Role.UNKNOWN
    if name in words("spring_id", "row_number", "piece", "characteristic", *IDENTITY) or is_bystander(header):
        return Role.BYSTANDER
    if mentions(bare_name(header), "status", "excess", "remark", "good", "bad", "failure"):
        return Role.REMARK
    if limit_named(header):
        return Role.LIMIT
    return Role.SUMMARY if not words("deviation").isdisjoint(tokens(header)) else Role.UNKNOWN
