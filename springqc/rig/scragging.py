"""The three strokes between the two heights of a permanent set (IS 7906-5, 6.3 and 10.1)."""

from dataclasses import dataclass

from springqc.base.messages import Message
from springqc.tolerances import Limits
from springqc.tolerances.working_range import WorkingRange

STROKES = 3
#: A scragging goes at least to the shortest test length, where even a weak spring gives this share of Fn.
_FULL_STROKE = 0.85
#: Below this share of Fn the spring is let go, and above the next it was pressed on purpose.
_RELEASED = 0.05
_PRESSED = 0.25


@dataclass
class Scragging:
    """Counts the strokes that the force gauge sees. In a press of its own it sees none, and the operator confirms."""

    working: WorkingRange
    count: int = 0
    #: The strokes that stopped short, and so do not count.
    short: int = 0
    _peak: float = 0
    _samples_at_full_load: int = 0

    @property
    def least_force(self) -> float:
        return _FULL_STROKE * self.working.full_load

    @property
    def is_done(self) -> bool:
        return self.count >= STROKES

    @property
    def was_begun(self) -> bool:
        """Whether the gauge has seen this spring pressed."""
        return bool(self.count or self.short) or self._peak >= _PRESSED * self.working.full_load

    def feed(self, force: float) -> bool:
        """Take the next force, and say whether it ends a stroke."""
        self._peak = max(self._peak, force)
        self._samples_at_full_load += force >= self.least_force
        if force > _RELEASED * self.working.full_load:
            return False
        was_pressed = self._peak >= _PRESSED * self.working.full_load
        # One high sample is a glitch.
        if self._samples_at_full_load > 1:
            self.count += 1
        elif was_pressed:
            self.short += 1
        self._peak = 0
        self._samples_at_full_load = 0
        return was_pressed


def instruction(limits: Limits, scragging: Scragging, counts: bool) -> Message:
    """Say how far to press, where to stop, and how the step ends."""
    if limits.nominal:
        how_far = Message(
            "rig.scrag-how-far",
            "as drawn, or else solid ({length}), but never beyond {ceiling}",
            length=limits.drawn_units.of("length").say(limits.nominal.Lc, 4),
            ceiling=limits.drawn_units.of("force").say(limits.nominal.test_ceiling, 4),
        )
    else:
        how_far = Message("rig.scrag-to-the-drawing", "as far as the drawing says, and no further")
    if counts and scragging.was_begun:
        return Message(
            "rig.scrag-counted",
            "{done} of {strokes} strokes are made; press it again, {how_far}",
            done=scragging.count,
            strokes=STROKES,
            how_far=how_far,
        )
    if counts:
        return Message("rig.scrag-and-count", "press it {strokes} ×, {how_far}", how_far=how_far, strokes=STROKES)
    return Message(
        "rig.scrag-and-confirm", "press it {strokes} ×, {how_far}; then type OK", how_far=how_far, strokes=STROKES
    )


def too_short(limits: Limits, scragging: Scragging) -> Message:
    return Message(
        "rig.scrag-short",
        "That stroke stayed below {force}, and is not counted. If it did reach the drawing's scragging height, type OK "
        "after the third.",
        force=limits.drawn_units.of("force").say(scragging.least_force, 3),
    )


NOT_CONFIRMED = Message(
    "rig.scrag-not-confirmed",
    "the spring is to be scragged now; type OK once its three strokes are made, or s to leave its set unmeasured",
)
