"""Readings that come as values: typed into a cell, or taken at a rig. Nothing about them has to be guessed."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import NamedTuple, Self

import numpy as np

from springqc.base.messages import Message, as_message
from springqc.doubts import Inquiry, Question
from springqc.measurements.provenance import Column, Instrument, Source
from springqc.measurements.readings import Cover, Readings, Trace
from springqc.measurements.scrutiny.scale import (
    AS_WRITTEN,
    impossible_fault,
    last_resorts,
    remedies_for,
    why_impossible,
)
from springqc.measurements.targets import Target, Targets
from springqc.measurements.writing import heading


class EnteredValue(NamedTuple):
    spring: str
    name: str
    #: In N and mm. An attribute's is `OK` or `NOT_OK`.
    value: float
    #: "<" or ">" for a reading that is only a bound.
    sign: str = ""
    #: Who was told that no spring can give this value, and said that it is what was measured.
    kept_by: str = ""
    by_instrument: bool = False


@dataclass(frozen=True)
class Entered:
    """A lot's values, with what is known of how they were taken."""

    #: What the report calls their source.
    source: str
    #: The ids of the springs, in the order of the sample.
    springs: Sequence[str]
    values: Sequence[EnteredValue]
    #: By id, why a spring is nonconforming whatever its readings are.
    faults: Mapping[str, str] = field(default_factory=dict)
    instruments: Sequence[Instrument] = ()
    traces: Sequence[Trace] = ()
    #: Those of the sheet that the values are written to, where the report is to list that as their source.
    columns: Sequence[Column] = ()

    def to_json(self) -> str:
        instruments = [instrument.to_dict() for instrument in self.instruments]
        traces = [asdict(trace) for trace in self.traces]
        columns = [column.to_dict() for column in self.columns]
        return json.dumps(vars(self) | {"instruments": instruments, "traces": traces, "columns": columns})

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        data = json.loads(text)
        return cls(
            source=data["source"],
            springs=data["springs"],
            values=[EnteredValue(*value) for value in data["values"]],
            faults=data["faults"],
            instruments=[Instrument.model_validate(instrument) for instrument in data["instruments"]],
            traces=[Trace(**trace) for trace in data["traces"]],
            columns=[Column.model_validate(column) for column in data["columns"]],
        )


def readings_of(entered: Entered, targets: Targets, inquiry: Inquiry) -> Readings:
    """Put the values in a table. One that no spring can give is asked about, unless someone has confirmed it."""
    rows = {spring: row for row, spring in enumerate(entered.springs)}
    readings = Readings(
        np.array(entered.springs, dtype=object),
        {},
        instruments=list(entered.instruments),
        traces=list(entered.traces),
        faults={spring: as_message(why) for spring, why in entered.faults.items()},
        entered=True,
    )
    by_name: dict[str, list[EnteredValue]] = {}
    for item in entered.values:
        by_name.setdefault(item.name, []).append(item)
        if item.sign:
            readings.bounded.setdefault(item.name, {})[item.spring] = item.sign

    for name, target in targets.items():
        if name not in by_name:
            continue
        items = by_name[name]
        values = np.array([item.value for item in items], dtype=np.float64)
        if target.is_force and (values < 0).any() and not (values > 0).any():
            values = np.abs(values)
            readings.notes.append(_turned(name))
        if target.words is None:
            for index in np.flatnonzero(target.impossible(values)):
                odd = items[index]._replace(value=float(values[index]))
                values[index] = _settled(odd, target, entered.source, readings, inquiry)
        readings.values[name] = np.full(len(rows), np.nan)
        readings.values[name][[rows[item.spring] for item in items]] = values

    columns = entered.columns or [column_of(targets[name]) for name in readings.values]
    readings.sources.append(Source(file=entered.source, columns=list(columns)))
    return readings


def column_of(target: Target) -> Column:
    return Column(header=heading(target.name, target.unit), name=target.name, unit=target.unit or None)


def _turned(name: str) -> Message:
    return Message(
        "entered.turned", "{name} is negative throughout, and was turned to compression positive.", name=name
    )


def _settled(item: EnteredValue, target: Target, source: str, readings: Readings, inquiry: Inquiry) -> float:
    """Give the value by which an impossible reading is judged, and add to `readings` what follows from it."""
    value = np.array([item.value])
    resorts = last_resorts(value, target)
    remedies = remedies_for(value, target, target.drawn.symbol, True) | resorts
    text = Message(
        "entered.impossible",
        "{name} of spring {spring} is {value}, {expected}: what was measured?",
        name=item.name,
        spring=item.spring,
        value=target.drawn.say(item.value),
        expected=why_impossible(target),
    )
    question = Question(
        "scale",
        "",
        text,
        {answer: remedy.effect for answer, remedy in remedies.items()},
        likely=list(resorts)[-1],
        place=(item.spring, item.name, item.value),
        answered=(AS_WRITTEN, item.kept_by) if item.kept_by and AS_WRITTEN in remedies else None,
    )
    reply = inquiry.ask(source, "", question)
    if reply.open:
        readings.doubted.append(Cover([item.spring], [item.name]))
    elif reply.answer == AS_WRITTEN and target.geometric and not target.fails(value)[0]:
        readings.faults[item.spring] = impossible_fault(item.name)
    return float(remedies[reply.answer].apply(value)[0])
