"""What a header or a row's label stands for. A label counts only if all of it is understood."""

import re
from functools import lru_cache

from springqc.measurements.vocabulary import key, tokens, words

#: What the drawing demands, and what is worked out from the readings. Of several in one label the first decides.
LIMITS = ("upper_deviation", "lower_deviation", "tolerance", "lower", "upper", "nominal", "specification")
SUMMARIES = ("control", "statistic", "min", "max", "mean")

#: The lists of the labels that tell who, when, where or with what. Of several in one label the first decides.
BYSTANDERS = ("person", "moment", "measure", "equipment", "description", "reference")

_BRACKETS = re.compile(r"\(.*\)|\[.*\]")
_SIGMAS = re.compile(r"(?i)(?:mean|avg|average|x|x̄) ?[-+±] ?\d ?(?:s|sd|σ|sigma)")
_COUNT = re.compile(r"(?i)\b(?:of|aus|n ?=) ?\d+$")


@lru_cache(maxsize=4096)
def figure_named(label: str) -> str | None:
    """One of LIMITS or SUMMARIES. "Max 2" and "4 out of spec" may be springs.

    >>> [figure_named(x) for x in ("Std. dev.", "Mean (n = 32)", "Avg. of 8", "Spec min", "MAX-1", "4 out of spec")]
    ['statistic', 'mean', 'mean', 'lower', None, None]
    """
    label = _COUNT.sub("", _BRACKETS.sub("", label).strip())
    kinds = (*LIMITS, *SUMMARIES)
    if _SIGMAS.fullmatch(label):
        return "control"
    if not label or any(map(str.isdigit, label)):
        return None
    if whole := next((kind for kind in kinds if key(label) in words(kind)), None):
        return whole
    parts = [part for part in tokens(label) if part not in words("label_filler")]
    found = {next((kind for kind in kinds if part in words(kind)), None) for part in parts}
    if not found or None in found:
        return None
    if "specification" in found and len(found) == 2 and found & {"min", "max"}:
        return "lower" if "min" in found else "upper"
    return next(kind for kind in kinds if kind in found)


@lru_cache(maxsize=4096)
def is_bystander(label: str, in_margin: bool = False) -> bool:
    """Whether it tells who, when, where or with what.

    >>> [is_bystander(label) for label in ("Checked by:", "Machine no. 2", "Temp (°C)", "Checked", "Operator's view")]
    [True, True, True, False, False]
    """
    label = _BRACKETS.sub("", label)
    said = {part for part in tokens(label) if len(part) > 1}
    parts = said - words("filler")
    if key(label) in words(*BYSTANDERS):
        return True
    plain = in_margin or not said.isdisjoint(words(*BYSTANDERS, "agent"))
    return bool(parts) and plain and parts <= words(*BYSTANDERS, "signing")


def tells(label: str, in_margin: bool = False) -> str | None:
    """Give the one of BYSTANDERS that a label is of, if it is of any.

    >>> [tells(label, True) for label in ("Checked by", "Tested on", "Machine no. 2", "Colour", "Uwagi")]
    ['person', 'moment', 'equipment', 'description', None]
    """
    if not is_bystander(label, in_margin):
        return None
    label = _BRACKETS.sub("", label)
    if whole := next((name for name in BYSTANDERS if key(label) in words(name)), None):
        return whole
    if mentions(label, "agent") and mentions(label, "signing"):
        return "moment" if mentions(label, "when") else "person"
    return next((name for name in BYSTANDERS if mentions(label, name)), "person")


def mentions(label: str, *lists: str) -> bool:
    """
    >>> mentions("Visual result", "status"), mentions("OK/NG", "status"), mentions("Tray", "status")
    (True, True, False)
    """
    return not words(*lists).isdisjoint([key(label), *tokens(label)])
