"""What a certificate discloses beside its results: the lot's history, and the terms on which it was judged."""

from collections.abc import Callable, Iterator

from springqc.base.errors import some
from springqc.base.messages import UNCODED, Figure, Message, as_message, sentences
from springqc.base.rounding import figure, with_unit
from springqc.documents.certificate.annex import Annex
from springqc.documents.certificate.naming import briefly, names_of, reworded
from springqc.documents.certificate.statement import Statement
from springqc.documents.corrections import corrected
from springqc.inspection.result import Inspection
from springqc.part import Part
from springqc.tolerances import Limit, limits

#: The codes of the inspection's notes that belong to the lot's history.
_OF_ITS_HISTORY = frozenset({
    "reading.retaken", "reading.changed", "reading.retaken-at-rig", "reading.mended",
    "withdrawn.typed-over", "withdrawn.cleared", "withdrawn.retaken", "withdrawn.file-replaced",
    "withdrawn.file-removed", "withdrawn.mended", "withdrawn.discarded", "withdrawn.other",
})  # fmt: skip
#: And those that say on what terms it was judged. No other note reaches the customer.
_OF_ITS_TERMS = frozenset({"scope.agreed", "sample.declared", "rate.from-two-forces"})
DISCLOSED_TO_THE_CUSTOMER = _OF_ITS_HISTORY | _OF_ITS_TERMS
#: So many marginal readings are named. The attached result has them all.
_MOST_MARGINAL = 12
#: The open readings of the standard's figures and of its table of bars, with the limits that can come from them.
_BEHIND = {
    "open-reading.figure-3": None,
    "open-reading.figure-4": None,
    "open-reading.figure-5": None,
    "open-reading.table-2": ("Lc", "L0"),
}


def history(statement: Statement, judged: Inspection, annex: Annex) -> list[Message]:
    """Tell all that happened to the lot and to its readings. A declaration of type 2.1 tells only what to act on."""
    told = list(statement.history)
    if statement.type != "2.1":
        told += _answers(judged)
        # Each correction may have had its share in a verdict that one of them changed.
        if any(x.decisive for x in judged.corrections):
            told += corrected(judged)
        told += [note for note in judged.notes if note.code in _OF_ITS_HISTORY]
    names = names_of(judged)
    return [_shortened(reworded(as_message(line), names), annex) for line in told]


def for_a_witness(result: Inspection) -> Inspection:
    """Leave out the notes, warnings and questions that no certificate prints, and those about other lots' readings."""
    notes = [note for note in result.notes if note.code in _OF_ITS_HISTORY | _OF_ITS_TERMS]
    doubts = [doubt for doubt in result.doubts if (doubt.changed or doubt.against) and doubt.kind != "twin"]
    return result.model_copy(update={"notes": notes, "warnings": [], "doubts": doubts})


def _answers(result: Inspection) -> Iterator[Message]:
    for doubt in result.doubts:
        if doubt.answer is not None and (doubt.changed or doubt.against):
            yield Message(
                "paper.answered",
                "{where}: {question} Answered by {by}: {effect}",
                where=doubt.where,
                question=doubt.question,
                by=doubt.by or "–",
                effect=doubt.effects[doubt.answer],
            )


def _shortened(line: Message, annex: Annex) -> Message:
    ids = line.arguments.get("ids")
    if not isinstance(ids, tuple):
        return line
    listed = annex.listed(Message("annex.of-history", "Springs named in the lot's history"), [str(x) for x in ids])
    return line.with_arguments({"ids": listed})


def terms(result: Inspection, read_part: Callable[[], Part]) -> list[Message]:
    """Say how the readings were judged, and which agreements and readings of the standard that rests on."""
    lines = [
        sentences(_decision_rule(result), _rounding(result)),
        *_uncertainty(result),
        *_applied_readings(result, read_part),
        *(note for note in result.notes if note.code in _OF_ITS_TERMS),
        *result.scheme.notes,
    ]
    names = names_of(result)
    return [reworded(line, names) for line in dict.fromkeys(lines)]


def _decision_rule(result: Inspection) -> Message:
    if result.acceptance == "guarded":
        return Message(
            "paper.guarded",
            "Decision rule: guarded acceptance (as in ILAC-G8); where an uncertainty is stated, a reading must lie "
            "within the narrowed limits.",
        )
    return Message(
        "paper.simple", "Decision rule: simple acceptance; measurement uncertainty neither widens nor narrows a limit."
    )


def _rounding(result: Inspection) -> Message:
    if result.rounding == "none":
        return Message("paper.as-measured", "Readings are compared as measured, and one on a limit conforms.")
    return Message(
        "paper.rounded",
        "Readings are rounded once, half to even (IS 2), to the decimals in the attached result, and one on a limit "
        "conforms.",
    )


def _uncertainty(result: Inspection) -> Iterator[Message]:
    stated = tuple(_uncertainty_of(x) for x in result.characteristics.values() if x.uncertainty)
    if not stated:
        return
    near = [
        Message("paper.reading-of", "{name} of {spring}", name=x["characteristic"], spring=x["id"])
        for x in result.marginal
    ]
    marginal = Message("paper.none-marginal", "No reading is marginal.")
    if near:
        marginal = Message(
            "paper.marginal",
            "Marginal, that is within it of a tolerance limit: {readings}.",
            readings=some(near, _MOST_MARGINAL),
        )
    yield sentences(Message("paper.uncertainty", "Measurement uncertainty: {stated}.", stated=stated), marginal)


def _uncertainty_of(limit: Limit) -> Message:
    amount = with_unit(f"±{figure(limit.uncertainty or 0)}", limit.unit)
    stated = Message("joined.space", "{first} {second}", first=briefly(limit), second=amount)
    if limit.uncertainty_percent is None:
        return stated
    return Message(
        "paper.uncertainty-percent",
        "{stated} ({percent} % of the larger limit)",
        stated=stated,
        percent=figure(limit.uncertainty_percent),
    )


def _applied_readings(result: Inspection, read_part: Callable[[], Part]) -> Iterator[Message]:
    """Cite each open place of the standard from which a limit came, in the form in which it was applied."""
    readings = result.open_readings
    if any(reading.code == UNCODED for reading in readings):
        # An earlier release stored only their words.
        coded = {str(reading): reading for reading in limits(read_part()).open_readings}
        readings = [coded.get(reading, reading) for reading in readings]
    by_standard = [name for name, x in result.characteristics.items() if x.source != "drawing" and not x.attribute]
    for reading in readings:
        if reading.code not in _BEHIND or set(by_standard) & set(_BEHIND[reading.code] or by_standard):
            yield _neutral(reading)


def _neutral(reading: Message) -> Message:
    if reading.code == "open-reading.brackets":
        return Message(
            "paper.formula-applied",
            "IS 7906-5 ({clause}) was applied as {symbol} = {formula}.",
            clause=reading.arguments["clause"],
            symbol=reading.arguments["symbol"],
            formula=Figure(reading.arguments["formula"]),
        )
    if reading.code == "open-reading.table-4":
        return Message(
            "paper.table-4-applied",
            "IS 7906-5 (7.4, Table 4) was applied to rolled bar as e1 ≤ 0.03 L0 and e2 ≤ 0.025 De.",
        )
    if reading.code == "open-reading.figure-5":
        return Message(
            "paper.figure-5-applied",
            "IS 7906-5 (7.7, Figure 5) was applied to a taper and a tangent tail as Lc ≤ 1.01 nt dmax, plus any tip.",
        )
    return reading
