"""What the users enter."""

from random import Random

from tests.whole.model import NAMES, SAMPLE, Reading, Sheet

#: Words that look like springqc's own, or like markup.
WORDS = (
    "13100 (correct) not 13900; check the part file",
    "--first --record",
    "{name} {0} %s",
    "<i>bent</i> &amp; <script>alert(1)</script>",
    "Пружина упала со стола",
    "Retaken: spring 2, F1 13100 (slipped)",
    "Changed: see /srv/lots/a.csv",
    "give --supplier, or a token",
    "जाँच दोबारा",
)
FILE_NAMES = ("lot.csv", "typed readings.csv", "Changed.csv", "{name} &amp; --first ones.csv")

#: In N, and in hundredths of a mm. Whether a marginal force fails depends on the revision.
_RANGES = {
    "good": {"F1": (12500, 13700), "L0": (36700, 37300)},
    "marginal": {"F1": (13801, 14000), "L0": (37300, 37500)},
    "failing": {"F1": (14001, 14900), "L0": (37501, 37900)},
    "impossible": {"F1": (125000, 137000), "L0": (367000, 373000)},
}
_PER_UNIT = {"F1": 1, "L0": 100}


class Inputs:
    def __init__(self, dice: Random) -> None:
        self.dice = dice
        self._words: list[str] = []
        self._failing: set[int] = set()

    def words(self) -> str:
        """Give each of the words in turn, so that one that was lost is not covered by an earlier use."""
        if not self._words:
            self._words = self.dice.sample(WORDS, len(WORDS))
        return self._words.pop()

    def reading(self, spring: str, name: str, kind: str | None = None) -> Reading:
        """Make a reading. One that may fail is like no other, so that it is known wherever it turns up."""
        kind = kind or self.dice.choices(list(_RANGES), (3, 2, 8, 1.5))[0]
        while (number := self.dice.randint(*_RANGES[kind][name])) in self._failing or number % 10 == 0:
            pass
        if kind != "good":
            self._failing.add(number)
        return Reading(spring, name, number / _PER_UNIT[name])

    def readings(self, places: list[tuple[str, str]], odd: float = 0.5) -> list[Reading]:
        """Make good readings, and with the chance `odd` put any kind in up to two places."""
        others = self.dice.choices(places, k=2) if self.dice.random() < odd else []
        return [self.reading(*place, None if place in others else "good") for place in places]

    def sheet(self, springs: int | None = None, name: str | None = None, odd: float = 0.5) -> Sheet:
        springs = springs or self.dice.choices((SAMPLE, SAMPLE - 1, SAMPLE + 1), (12, 1, 1))[0]
        readings = self.readings([(str(i), name) for i in range(1, springs + 1) for name in NAMES], odd)
        name = name or self.dice.choice(FILE_NAMES)
        match self.dice.choices(("as it is", "all alike", "with a remark"), (8, 1, 1))[0]:
            case "all alike":
                force = readings[0].value
                return Sheet(name, [x._replace(value=force) if x.name == "F1" else x for x in readings], False)
            case "with a remark":
                return Sheet(name, readings, False, self.words())
        return Sheet(name, readings, springs <= SAMPLE and not any(map(is_impossible, readings)))


def is_impossible(reading: Reading) -> bool:
    return reading.value * _PER_UNIT[reading.name] >= _RANGES["impossible"][reading.name][0]
