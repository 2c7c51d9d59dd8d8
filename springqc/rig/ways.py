"""Where each reading comes from: the force gauge, a stroke, the caliper or the keyboard."""

from dataclasses import dataclass, field
from typing import Literal

from springqc.base.errors import InputError
from springqc.base.messages import Action, Message
from springqc.measurements.options import ReadOptions
from springqc.rig.gauge import Gauge
from springqc.rig.guide import Step
from springqc.tolerances.working_range import WorkingRange

Capture = Literal["enter", "button", "steady", "stroke"]
Way = Literal["gauge", "stroke", "caliper", "typed", "scrag"]


@dataclass
class Ways:
    """What a station's instruments can measure. Making one refuses instruments that cannot do what is asked."""

    gauge: Gauge
    caliper: Gauge | None
    capture: Capture
    options: ReadOptions
    working: WorkingRange
    #: By spring and name, the readings that a stroke was made for and did not give.
    not_on_curve: set[tuple[int, str]] = field(default_factory=set)

    @property
    def _draws_curves(self) -> bool:
        channels = self.gauge.profile.channels
        return "force" in channels and len(channels) > 1

    @property
    def counts_scraggings(self) -> bool:
        """Whether the force can be followed. A gauge with a send button speaks only when that is pressed."""
        return "force" in self.gauge.profile.channels and self.capture != "button" and self.working.full_load > 0

    def __post_init__(self) -> None:
        if self.capture == "stroke" and not self._draws_curves:
            remedy = Action("action.other-capture", "choose another --capture", "choose another way to take forces")
            raise InputError(
                Message(
                    "rig.no-stroke",
                    "{device} does not send both force and travel; {remedy}",
                    device=self.gauge.profile.name,
                    remedy=remedy,
                )
            )
        if self.caliper and "length" not in self.caliper.profile.channels:
            raise InputError(
                Message(
                    "rig.no-caliper",
                    "{device} sends no length, so it cannot serve as the caliper; choose another profile",
                    device=self.caliper.profile.name,
                )
            )

    def of(self, step: Step) -> Way:
        target = step.target
        if step.kind == "scrag":
            return "scrag"
        if target.words is not None or step.kind == "recall":
            return "typed"
        if self._draws_curves and self.working.full_load and (step.spring, target.name) not in self.not_on_curve:
            absolute = self.options.start_length is not None or "length" in self.gauge.profile.channels
            is_free_length = target.name == "L0" and not target.gauged
            on_curve = target.point.by == "deflection" or absolute if target.point else is_free_length and absolute
            if (target.name == "R" and self.working.band) or (self.capture == "stroke" and on_curve):
                return "stroke"
        if target.is_force and "force" in self.gauge.profile.channels:
            return "gauge"
        return "caliper" if target.unit == "mm" and self.source("caliper") else "typed"

    def source(self, way: Way) -> Gauge | None:
        if way == "caliper":
            return self.caliper or (self.gauge if self.gauge.profile.channels == ["length"] else None)
        if way == "scrag":
            return self.gauge if self.counts_scraggings else None
        return None if way == "typed" else self.gauge

    def has_button(self, gauge: Gauge) -> bool:
        """Tell whether what it sends unasked is a press. A caliper's button works whatever the way of taking forces."""
        return self.capture == "button" or (gauge is self.source("caliper") and not gauge.streams)
