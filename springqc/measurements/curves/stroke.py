"""The loading stroke of a curve, and what can be read from it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from springqc.base import actions
from springqc.base.errors import InputError, count
from springqc.base.messages import Action, Message
from springqc.base.rounding import clean, figure
from springqc.measurements.curves.reading import Curve
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import Flags, Floats
from springqc.tolerances.working_range import WorkingRange

#: A movement back by more than this share of the whole travel ends a stroke.
_REVERSAL = 0.02
_LEAST_POINTS = 3
#: Over this share of the whole travel, even a line that bends is about straight.
_STRAIGHT = 0.02
#: From this many points in the band on, one more or less at its ends does not sway the rate.
_MANY_POINTS = 12
#: Before contact the line rises by less than this share of the spring's rate.
_FLAT = 0.15
#: A load cell that reads less than this share of a full load with nothing on it is zeroed.
_ZERO = 0.005
#: A movement of less than this share of the whole travel is no loading.
_SHORTEST_LOADING = 0.1
#: Where there is no band, a full stroke is one that passes through these shares of the load.
_MIDDLE = (0.3, 0.7)

#: The codes of the notes that count a curve's glitches.
GLITCH_NOTES = ("curve.glitches", "curve.glitches-in-stroke")
_NEVER_CHANGES = Message("curve.never-changes", "Force or travel never changes, so there is no rate.")


class Fit(NamedTuple):
    rate: float
    #: The largest distance of a reading in the band from the line, in N.
    departure: float
    points: int


@dataclass(eq=False)
class Stroke:
    """Force against travel, both rising in compression. Where lengths are known, travel is minus the length."""

    x: Floats
    force: Floats
    absolute: bool
    fit: Fit | None = None
    notes: list[Message] = field(default_factory=list)
    #: Every loading of the test from the first to the last, with the hold and the turn at its end.
    loadings: "list[Stroke]" = field(default_factory=list)
    #: Those that come after this one. None of them spans the band.
    later: "list[Stroke]" = field(default_factory=list)
    #: Whether the line may bend by design.
    may_bend: bool = False

    @cached_property
    def scatter(self) -> float:
        return noise(self.force)

    @cached_property
    def _run_up(self) -> float | None:
        """The force at the start, where that is flat."""
        rate, scatter = line(self.x, self.force)[0], self.scatter
        first = self.x[_LEAST_POINTS - 1]
        for end in (max(self.x[0] + _REVERSAL * np.ptp(self.x), first), first):
            start = self.x <= end
            # So few samples are flat only if a spring would have risen out of the noise over them.
            telling = end > first or rate * (end - self.x[0]) > 8 * scatter
            if telling and abs(line(self.x[start], self.force[start])[0]) < _FLAT * rate:
                return float(np.median(self.force[start]))
        return None

    def untared(self, scale: float) -> float | None:
        """The force that is read before the plates meet the spring, where that is not zero."""
        if len(self.x) < 2 * _LEAST_POINTS:
            return None
        if self._run_up is not None:
            return self._run_up if abs(self._run_up) > _ZERO * scale else None
        level = float(self.force[0])
        # Without a run-up, only a force that pulls shows a wrong zero: one that pushes may be a preload.
        return level if level < -max(2 * _ZERO * scale, 4 * self.scatter) else None

    def force_at(self, x: float) -> float | None:
        return _read_off(self.x, self.force, x)

    def travel_at(self, force: float) -> float | None:
        return _read_off(self.force, self.x, force)

    def contact(self, scale: float) -> float | None:
        """Where the spring starts to bear, if the stroke began unloaded. `scale` is a full load, such as Fn."""
        if len(self.x) < _LEAST_POINTS:
            return None
        floor = max(0.002 * scale, 4 * self.scatter)
        unloaded = np.flatnonzero(self.force <= floor)
        if not len(unloaded) or np.median(self.force[unloaded]) < -0.01 * scale:
            return None
        first = int(unloaded[-1]) + 1
        last = (
            max(first + 2, first + int(np.argmax(self.force[first:] > floor + 0.02 * scale)))
            if first < len(self.x)
            else 0
        )
        if self.may_bend and last:
            last = min(last, self._end_of_the_start(first, floor))
        slope, offset = line(self.x[first:last], self.force[first:last])
        return -offset / slope if slope > 0 else None

    def _end_of_the_start(self, first: int, floor: float) -> int:
        """A line that begins softly is straight only over a short travel, but it must rise out of the noise."""
        is_past = (self.x[first:] > self.x[first] + _STRAIGHT * np.ptp(self.x)) & (self.force[first:] > 2 * floor)
        return first + max(2, int(is_past.argmax())) if is_past.any() else len(self.x)


def line(x: Floats, y: Floats) -> tuple[float, float]:
    """Least squares: slope and intercept; NaN where there is no line."""
    if len(x) < 2 or (x[0] == x[-1] and not np.ptp(x)):
        return np.nan, np.nan
    mean_x, mean_y = float(x.sum()) / len(x), float(y.sum()) / len(x)
    away = x - mean_x
    slope = float((away * (y - mean_y)).sum() / ((away * away).sum() or np.nan))
    return slope, mean_y - slope * mean_x


def _read_off(x: Floats, y: Floats, at: float) -> float | None:
    """By a line through the nearest readings, so that the noise of one does not decide."""
    if len(x) < 2:
        return None
    span = float(np.ptp(x))
    # A machine told to stop at the test length stops a hair short of it.
    if not x.min() - 0.001 * span <= at <= x.max() + 0.001 * span:
        return None
    near = np.abs(x - at) <= 0.01 * span
    if near.sum() >= 5 and np.ptp(x[near]) > 0.005 * span:
        slope, offset = line(x[near], y[near])
        # A dropout just here would otherwise be averaged into the reading.
        if np.abs(y[near] - slope * x[near] - offset).max() > 0.03 * np.ptp(y):
            return None
    else:
        levels, first = np.unique(x, return_index=True)
        around = first[max(0, min(int(np.searchsorted(levels, at)), len(levels) - 1) - 1) :][:2]
        slope, offset = line(x[around], y[around])
    return None if np.isnan(slope) else slope * at + offset


def noise(values: Floats) -> float:
    """A standard deviation from second differences, which a steady rise does not enter."""
    return _quantile(np.abs(np.diff(values, 2)), 0.5) / 0.6745 / 6**0.5


def _quantile(values: Floats, share: float) -> float:
    rank = int(len(values) * share)
    return float(np.partition(values, rank)[rank]) if len(values) else 0


def _glitches(values: Floats) -> Flags:
    """Samples far from the median of the five around them."""
    if len(values) < 12:
        return np.zeros(len(values), dtype=bool)
    padded = np.concatenate((values[2:0:-1], values, values[-2:-4:-1]))
    a, b, c, d = padded[:-4], padded[1:-3], padded[3:-1], padded[4:]
    low, high = np.maximum(np.minimum(a, b), np.minimum(c, d)), np.minimum(np.maximum(a, b), np.maximum(c, d))
    median = np.clip(values, np.minimum(low, high), np.maximum(low, high))
    limit = max(8 * noise(values) + 3 * _quantile(np.abs(np.diff(values)), 0.8), 0.005 * float(np.ptp(median)))
    return np.asarray(np.abs(values - median) > limit)


def loading_stroke(
    curve: Curve, band: tuple[float, float] | None, options: ReadOptions, working: WorkingRange | None = None
) -> Stroke:
    """The last loading stroke that spans the band, with its rate; failing that the last full one, without.

    `working` is the part's range, if there is a part.
    """
    x, force = curve.travel if curve.length is None else curve.length, curve.force
    notes = []
    if (glitch := _glitches(force) | _glitches(x)).any():
        notes.append(
            Message(
                "curve.glitches",
                "{samples} ignored, the first at point {first}.",
                samples=count(int(glitch.sum()), "glitch sample"),
                first=int(glitch.argmax()) + 1,
            )
        )
        x, force = x[~glitch], force[~glitch]
    if len(x) < 2 or not np.ptp(x) or not np.ptp(force):
        return Stroke(x[:0], force[:0], False, notes=[*notes, _NEVER_CHANGES])
    force = -force if -force.min() > force.max() else force
    # Up to the highest force, since a spring that breaks has little force over the rest of its travel.
    peak = int(force.argmax()) + 1
    falls = (line(x[:peak], force[:peak])[0] if peak > _LEAST_POINTS and np.ptp(x[:peak]) else line(x, force)[0]) < 0
    # A "length" that grows under load is a change of length.
    absolute = curve.length is not None and falls and x.min() > 0
    x = -x if falls else x
    if options.start_length is not None and not absolute:
        x, absolute = _from_start(curve, x, options.start_length), True
    if options.frame_stiffness:
        x = x - force / options.frame_stiffness
        notes.append(
            Message(
                "curve.frame-stiffness",
                "Corrected for a frame stiffness of {stiffness} N/mm.",
                stiffness=figure(options.frame_stiffness),
            )
        )
    rises = _rises(force, *band) if band else []
    spanned = bool(rises)
    if band is None and working:
        rises = _rises(force, *(share * working.full_load for share in _MIDDLE)) if working.full_load else []
    elif band is None:
        remedy = Action("action.give-band", "give --part or --band", "choose a part")
        notes.append(Message("curve.no-band", "No rate without a band; {remedy}.", remedy=remedy))
    elif not rises:
        notes.append(
            Message(
                "curve.band-not-spanned",
                "No loading stroke spans the band from {low} to {high} N (the force runs from {least} to {most} N), "
                "so there is no rate.",
                low=figure(band[0]),
                high=figure(band[1]),
                least=figure(float(force.min())),
                most=figure(float(force.max())),
            )
        )
    rises = rises or _rises(force, *(float(force.min() + share * np.ptp(force)) for share in _MIDDLE))
    spans = _loadings(x)
    loadings = [Stroke(x[a : b + _LEAST_POINTS], force[a : b + _LEAST_POINTS], absolute) for a, b in spans]
    if not rises:
        return Stroke(x[:0], force[:0], absolute, notes=notes, loadings=loadings)
    if len(rises) > 1 and spanned:
        notes.append(
            Message(
                "curve.last-through-band",
                "Of {number} loading strokes through the band the last was used.",
                number=len(rises),
            )
        )
    elif len(rises) > 1:
        notes.append(
            Message("curve.last-stroke-used", "Of {number} loading strokes the last was used.", number=len(rises))
        )
    may_bend = working is not None and not working.is_straight
    cleaned = _cleaned(x, force, _extent(x, *rises[-1]), notes)
    stroke = Stroke(*cleaned, absolute, notes=notes, loadings=loadings, may_bend=may_bend)
    for first, end in (span for span in spans if span[0] > rises[-1][1]):
        keep = _extent(x, first, first + int(x[first:end].argmax()))
        stroke.later.append(Stroke(*_cleaned(x, force, keep, []), absolute, may_bend=may_bend))
    if band and spanned:
        fit_band(stroke, band)
    return stroke


def _loadings(x: Floats) -> list[tuple[int, int]]:
    """Each movement into the spring, from where the travel turned to where it turns back."""
    step = _REVERSAL * float(np.ptp(x))
    levels = np.floor((x - x.min()) / (step / 2))
    moves = np.flatnonzero(np.diff(levels, prepend=-1))
    found, low, high, rising = [], 0, 0, False
    heights = x[moves].tolist()
    for i, height in enumerate(heights):
        if rising and height < heights[high] - step:
            found.append((int(moves[low]), int(moves[i])))
            low, rising = i, False
        elif not rising and height < heights[low]:
            low = i
        elif height > (heights[high] if rising else heights[low] + step):
            high, rising = i, True
    found += [(int(moves[low]), len(x))] * rising
    return [(a, b) for a, b in found if np.ptp(x[a:b]) >= _SHORTEST_LOADING * step / _REVERSAL]


def _cleaned(x: Floats, force: Floats, keep: Flags, notes: list[Message]) -> tuple[Floats, Floats]:
    """A stroke without its holds, which would outweigh the rest, and without the smaller glitches."""
    x, force = x[keep], force[keep]
    if len(x) < 6 or not np.ptp(x):
        return x, force
    bins = ((np.maximum.accumulate(x) - x[0]) / np.ptp(x) * 200).astype(int)
    counts = np.bincount(bins)
    moving = np.arange(len(x)) - np.searchsorted(bins, bins) < 3 * _quantile(counts[counts > 0].astype(float), 0.5)
    x, force = x[moving], force[moving]
    width = x[2:] - x[:-2]
    share = np.clip(np.divide(x[1:-1] - x[:-2], width, out=np.full(len(width), 0.5), where=width > 0), 0, 1)
    off = np.pad(force[1:-1] - force[:-2] - share * (force[2:] - force[:-2]), 1)
    # A glitch lies off the line between its neighbours and puts both of them off the other way; a bend does not.
    limit = max(8 * _quantile(np.abs(off), 0.3) / 0.385, 0.002 * float(np.ptp(force)))
    glitch = (np.abs(off) > limit) & (np.roll(off, 1) * off < -0.2 * off**2) & (np.roll(off, -1) * off < -0.2 * off**2)
    glitch &= np.abs(off) >= np.maximum(np.abs(np.roll(off, 1)), np.abs(np.roll(off, -1)))
    if glitch.any():
        notes.append(
            Message(
                "curve.glitches-in-stroke",
                "{samples} on the loading stroke ignored.",
                samples=count(int(glitch.sum()), "glitch sample"),
            )
        )
    return x[~glitch], force[~glitch]


def _from_start(curve: Curve, x: Floats, start_length: float) -> Floats:
    if abs(x[0]) > start_length or x.max() >= start_length:
        raise InputError(
            Message(
                "curve.not-from-start",
                '"{header}" is not a travel from a start length of {length} mm; {option} is the distance between the '
                "plates where the travel reads zero",
                curve.place,
                header=curve.travel_column,
                length=figure(start_length),
                option=actions.START_LENGTH,
            )
        )
    return x - start_length


def _rises(force: Floats, low: float, high: float) -> list[tuple[int, int]]:
    """Each passage from at or below `low` to at or above `high`, as its first and last index."""
    outside = np.flatnonzero((force <= low) | (force >= high))
    above = force[outside] >= high
    return [(int(outside[i]), int(outside[i + 1])) for i in np.flatnonzero(~above[:-1] & above[1:])]


def _extent(x: Floats, first: int, last: int) -> Flags:
    """The stroke around a passage: back to where the travel turned, on to its peak, without any unloading between."""
    reversal = _REVERSAL * float(np.ptp(x))

    def run(values: Floats) -> int:
        turned = np.flatnonzero(values < np.maximum.accumulate(values) - reversal)
        return int(values[: turned[0] if len(turned) else None].argmax())

    start, end = first - run(-x[first::-1]), last + run(x[last:])
    keep = np.zeros(len(x), dtype=bool)
    part = x[start : end + 1]
    keep[start : end + 1] = part >= np.maximum.accumulate(part) - max(reversal / 20, 8 * noise(part))
    return keep


def fit_band(stroke: Stroke, band: tuple[float, float]) -> None:
    """Give a stroke the straight line that fits it best in the band."""
    x, force = stroke.x, stroke.force
    inside = (force >= band[0]) & (force <= band[1])
    slope, offset = line(x[inside], force[inside])
    if stroke.may_bend:
        # A straight line would meet the band's ends at another travel than a bent curve does.
        first, last = (stroke.travel_at(end) for end in band)
        if first is not None and last is not None and inside.sum() >= _MANY_POINTS:
            inside = (x >= first) & (x <= last)
            slope, offset = line(x[inside], force[inside])
    elif slope > 0 and inside.sum() >= _MANY_POINTS:
        # Choosing points by their noisy force would flatten the line, so they are chosen again by travel.
        inside = (
            (slope * x + offset >= band[0]) & (slope * x + offset <= band[1])
            if noise(force) > 1e-4 * band[1]
            else inside
        )
        slope, offset = line(x[inside], force[inside])
    if inside.sum() < _LEAST_POINTS or not slope > 0:
        stroke.notes.append(
            Message(
                "curve.no-rising-line",
                "The band holds {points} and no rising line, so there is no rate.",
                points=count(int(inside.sum()), "point"),
            )
        )
        return
    departure = float(np.abs(force[inside] - slope * x[inside] - offset).max())
    stroke.fit = Fit(clean(slope), departure, int(inside.sum()))
