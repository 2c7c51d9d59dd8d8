"""Which kind of value a label expects: as far as its English or German is known, and else as it is proposed."""

from collections.abc import Sequence
from functools import lru_cache

from springqc.base.units import parse_unit
from springqc.measurements.forms import kinds
from springqc.measurements.forms.model import BLANK, Kind
from springqc.measurements.layouts.columns import bare_name, is_unlisted_size
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.values.numbers import MISSING, parse_number
from springqc.measurements.vocabulary import has_word, key, tokens, words
from springqc.measurements.vocabulary.failure import tells_of_failure
from springqc.measurements.vocabulary.labels import figure_named, mentions, tells

#: By the vocabulary's list. Of several that have a label, the first decides.
_LISTED: dict[str, Kind] = {
    "lot_size": "lot-size",
    "quantity": "lot-size",
    "lot": "lot",
    "part": "part",
    "revision": "revision",
    "count": "count",
    "failures": "failures",
    "status": "status",
    "decision": "status",
    "remark": "fixed",
    "perhaps_lot": "reference",
    "perhaps_part": "reference",
    "spring_id": "reference",
    "plan_figure": "number",
    "unit": "fixed",
    "test_point": "fixed",
}
_TOLD: dict[str | None, Kind] = {
    "person": "name",
    "moment": "date",
    "measure": "number",
    "equipment": "description",
    "description": "description",
    "reference": "reference",
}
_PROPOSED: tuple[Kind, ...] = ("date", "status", "lot-size", "heat", "lot", "name", "description", "reference")
#: More words than this are a sentence, and no label.
_LONGEST_LABEL = 4
#: A whole number below this, or a multiple of the second, may well be a quantity. Others are taken for references.
_FEW_PIECES, _ROUND = 1000, 50


@lru_cache(maxsize=4096)
def known_kind(label: str) -> Kind | None:
    """Give the kind of value that a label expects, if all of the label is known.

    >>> [known_kind(x) for x in ("Checked by", "Lot no.", "Qty rejected", "Disposition", "Wire dia", "Uwagi")]
    ['name', 'lot', 'failures', 'status', 'fixed', None]
    """
    if listed := next((kind for name, kind in _LISTED.items() if key(label) in words(name)), None):
        return listed
    if told := tells(label, in_margin=True):
        return _TOLD[told]
    counted = [word for word in tokens(label) if word not in words("filler", "reference", "pieces", "count")]
    if len(counted) == 1 and not any(map(str.isdigit, label)) and tells_of_failure(counted[0]):
        return "failures"
    return "fixed" if is_a_size(label) else None


def is_a_size(label: str) -> bool:
    """Say whether a label names a size of the spring, a test point or a statistic."""
    return is_unlisted_size(label) or key(bare_name(label)) in words("test_point") or bool(figure_named(label))


@lru_cache(maxsize=4096)
def label_kind(label: str) -> Kind | None:
    """Give the kind that a label is known or likely to expect. Of "Lotto / Batch" one half is enough."""
    if len(tokens(label)) > 2 * _LONGEST_LABEL or not any(map(str.isalpha, label)):
        return None
    halves = [label, *(half.strip() for half in label.replace("\n", "/").split("/") if len(half.strip()) > 2)]
    if known := next(filter(None, map(known_kind, halves)), None):
        return known
    if len(label.split()) > _LONGEST_LABEL or tells_of_failure(label) or any(map(str.isdigit, label)):
        return None
    return next((kind for kind in _PROPOSED if has_word(label, kind)), None)


def is_good_word(text: str) -> bool:
    return key(text) in words("good") or (has_word(text, "good") and len(text.split()) <= 2)


def proposed_kind(label: str, values: Sequence[str], springs: int) -> Kind:
    """Propose what a field holds. Where its values leave that open, it is the kind that lets the least change.

    >>> [proposed_kind("?", [x], 8) for x in ("17.11.2026", "2611", "8", "0", "50", "MK", "KABUL", "40 mm")]
    ['date', 'reference', 'count', 'failures', 'count', 'name', 'status', 'fixed']
    """
    values = [value for value in values if value.casefold() not in MISSING]
    likely = label_kind(label)
    if likely == "status" or (
        values and all(is_good_word(x) or key(x) in words("yes", "no") - {"0", "1"} for x in values)
    ):
        return "status"
    if values and all(map(kinds.is_nothing, values)) and likely not in ("number", "revision", "fixed"):
        return "failures"
    if likely == "lot-size" and {kinds.count_in(value) for value in values} == {springs}:
        return "count"
    if likely and likely != "failures" and all(_suits(value, likely, values) for value in values):
        return likely
    if likely == "count" and mentions(label, "signing") and all(map(kinds.is_plainly_a_name, values)):
        return "name"
    if likely and values and _by_its_values(values) == "status":
        return "fixed"
    return _by_its_values(values) if values else _where_it_is_empty(likely)


def _where_it_is_empty(likely: Kind | None) -> Kind:
    """A number that is filled in where there never was one may be that of a complaint."""
    return "fixed" if likely in (None, "reference") else likely


def _suits(value: str, kind: Kind, values: Sequence[str]) -> bool:
    if kind in ("count", "lot-size"):
        return kinds.count_in(value) is not None
    if kind in ("date", "lot", "heat", "number", "reference"):
        return any(map(str.isdigit, value))
    return kind != "name" or kinds.is_name(value, kinds.Expected("name", values, strict=False)) or len(values) == 1


def _by_its_values(values: Sequence[str]) -> Kind:
    if all(map(kinds.is_date, values)):
        return "date"
    units = [number.unit for number in map(parse_number, values) if number and is_unit(number.unit)]
    if units and not any(mentions(unit, "pieces") for unit in units):
        # A length or a force may be a test point, and a percentage may be of the springs that passed.
        return "fixed" if any(parse_unit(unit) or unit == "%" for unit in units) else "number"
    if all(kinds.is_figure(value) and value[-1] in "CF" for value in values):
        return "number"
    counts = [kinds.count_in(value) for value in values]
    is_padded = any(value.startswith("0") for value in values)
    if all(x is not None and (x < _FEW_PIECES or not x % _ROUND) for x in counts) and not is_padded:
        return "count"
    if all(map(kinds.is_plainly_a_name, values)):
        return "name"
    rests = [kinds.blanked(value) for value in values]
    if all(BLANK in rest and not any(map(str.isdigit, rest)) and len(tokens(rest)) <= 2 for rest in rests):
        return "reference"
    # Words under a label that we do not know may be a decision, which must not go missing.
    return "fixed" if any(map(kinds.is_figure, values)) else "status"
