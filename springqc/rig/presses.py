"""Which presses count: those that were meant for the present step, and for the load that is on now."""

import math
import time
from dataclasses import dataclass

from springqc.base.errors import RefusedError
from springqc.base.messages import Message

#: A second press this soon after the first is a switch that bounced, and not the next spring.
BOUNCE_SECONDS = 0.5
#: Nobody answers a new step sooner than this.
_REACTION_SECONDS = 0.2
#: A key that asks for a reading is served within this time, or not at all.
LIFE_SECONDS = 1.5

TOO_SOON = Message("press.too-soon", "That second press came too soon after the first, and was not taken.")
TOO_OLD = Message("press.too-old", "That press could not be served at once, and took nothing. Press again.")
EARLY = Message("press.early", "The button was pressed too soon, before this step began. That press was not taken.")
OTHER_STEP = Message("press.other-step", "That press was made for another step, and was not taken.")
WHILE_AWAY = Message(
    "press.while-away", "The instrument was not answering when that was pressed, so nothing was taken."
)


@dataclass
class Presses:
    """The one guard for keys, the page's buttons and the instruments' buttons. Times are `time.monotonic`'s.

    A switch is whatever was pressed: the line that a key sends, or an instrument.
    """

    _switch: object = None
    _ready_at: float = -math.inf

    def note(self, switch: object, pressed_at: float) -> None:
        """Remember a press that has just been served, whatever came of it."""
        self._switch = switch
        self._ready_at = max(pressed_at + BOUNCE_SECONDS, time.monotonic() + _REACTION_SECONDS)

    def check(self, switch: object, pressed_at: float, after_any: bool = False) -> None:
        """Refuse a press that repeats the last one, or with `after_any` one that follows any other too closely."""
        if pressed_at < self._ready_at and (after_any or switch == self._switch):
            # A switch that is held down repeats, and none of its repeats may count.
            self._ready_at = max(self._ready_at, pressed_at + BOUNCE_SECONDS)
            raise RefusedError(TOO_SOON)

    def forget(self) -> None:
        self._ready_at = -math.inf
