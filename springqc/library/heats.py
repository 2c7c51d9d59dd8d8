"""Entering a heat's mill, its analysis and its mill certificate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from springqc.base import analysis
from springqc.base.actions import YOUR_NAME
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.base.mill import MillStatement
from springqc.library.attachments import checked
from springqc.records import heat_details
from springqc.records.attachments import Subject
from springqc.records.database import Database
from springqc.records.lots import heats
from springqc.records.names import named, optional


@dataclass(frozen=True, kw_only=True)
class HeatChanges:
    """What is not given stays as it is. An empty mill, or an element's empty figure, is taken away."""

    mill: str | None = None
    analysis: Mapping[str, object] = field(default_factory=dict)
    #: Whether `analysis` takes the place of all the earlier figures.
    is_whole_analysis: bool = False
    #: Mill certificates, which are for the customer.
    files: Sequence[File] = ()


def enter(database: Database, heat: str, changes: HeatChanges, by: str, seen: int | None = None) -> heats.Heat:
    """Add a heat, or change some details of one. `seen` is the number of revisions that a form has shown."""
    heat = heats.one_heat(heat)
    by = named(by, YOUR_NAME)
    documents = [checked(file, None, for_customer=True) for file in changes.files]
    with database.writing() as connection:
        before = heat_details.find(connection, heat) or MillStatement(name=heat)
        mill = before.mill if changes.mill is None else optional(changes.mill, Message("what.mill", "the mill"))
        figures = analysis.changed({} if changes.is_whole_analysis else before.analysis, changes.analysis)
        heat_details.enter(connection, MillStatement(name=heat, mill=mill, analysis=figures), by, seen)
        for document in documents:
            document.add_to(connection, Subject.heat(heat), by)
        return heats.traced(connection, heat)
