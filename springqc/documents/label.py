"""The label for a lot's bin."""

from dataclasses import replace

from reports.label import BinLabel, label_pdf
from springqc.base.apart import paper_stamp
from springqc.base.errors import some
from springqc.base.heats import joined
from springqc.base.messages import Message
from springqc.documents.lots import TONES
from springqc.documents.wording import on_day
from springqc.languages import Languages
from springqc.languages.folders import own_fonts
from springqc.measurements.provenance import today
from springqc.records.lots.model import LotRecord
from springqc.records.lots.refusals import no_label

_WORDS = {
    "open": Message("bin.open", "OPEN"),
    "accepted": Message("bin.accepted", "ACCEPTED"),
    "rejected": Message("bin.rejected", "REJECTED"),
    "conceded": Message("bin.conceded", "CONCEDED"),
    "held": Message("bin.held", "ON HOLD"),
    "scrapped": Message("bin.scrapped", "SCRAPPED"),
    "returned": Message("bin.returned", "RETURNED"),
}
_STOP = Message("bin.stop", "Do not use. Do not deliver.")
#: By the states in which no spring may be used.
_WARNINGS = {
    "open": Message("bin.incomplete", "Inspection is not complete. Do not use."),
    "rejected": _STOP,
    "held": _STOP,
    "scrapped": _STOP,
    "returned": Message("bin.goes-back", "Goes back to the supplier. Do not use."),
}


def bin_label(lot: LotRecord) -> BinLabel:
    """Say what a bin holds. Its code, scanned into a search, finds the lot as it is then."""
    if lot.state == "closed":
        raise no_label(lot.lot)
    is_barred = lot.state in _WARNINGS
    facts = [
        (Message("bin.part", "Part"), lot.part),
        (Message("bin.lot", "Lot"), lot.lot),
        (
            Message("bin.springs", "Springs"),
            str(lot.in_works or lot.scrapped + lot.returned) if is_barred else _stock(lot),
        ),
        (Message("bin.groups", "Groups"), None if is_barred else _groups(lot)),
        (Message("bin.heat", "Heat"), lot.heat or joined(lot.heats)),
        (Message("bin.supplier", "Supplier"), lot.supplier),
        (Message("bin.printed", "Printed"), on_day(today())),
    ]
    line: str = _WARNINGS.get(lot.state, "")
    if lot.concession and not is_barred:
        line = Message("bin.concession", "Only under concession {reference}", reference=lot.concession)
    given = [(name, text) for name, text in facts if text]
    return BinLabel(_WORDS[lot.state], TONES[lot.state], line, given, f"{lot.part} {lot.lot}")


def label_in(languages: Languages, label: BinLabel) -> bytes:
    """Print a label. A missing translation or font never stops it, since a barred bin must be marked at once."""
    worded = replace(languages.worded(label), language=languages.first.code)
    return label_pdf(replace(worded, font_folders=[own_fonts()], stamp=paper_stamp()))


def _stock(lot: LotRecord) -> Message:
    if lot.concession:
        counts = [Message("bin.conceded-of", "{good} conceded of {size}", good=lot.good, size=lot.size)]
    else:
        counts = [Message("bin.good-of", "{good} good of {size}", good=lot.good, size=lot.size)]
    if gone := max(lot.shipped, lot.delivered):
        counts.append(Message("bin.delivered", "{number} delivered", number=gone))
    if lot.uninspected:
        counts.append(Message("bin.to-reexamine", "{number} to re-examine", number=lot.uninspected))
    return some(counts)


def _groups(lot: LotRecord) -> str:
    counts = ", ".join(f"{x.in_works} {x.name}" for x in lot.groups if x.in_works)
    return Message("bin.at-most", "at most {counts}", counts=counts) if counts and lot.unidentified else counts
