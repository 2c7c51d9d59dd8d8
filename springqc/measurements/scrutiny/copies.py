"""Curves that are not each a test of their own: copies of one file, or one stroke raw and corrected."""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import Asking, Inquiry, Question, among, batches, quoted
from springqc.measurements.curves.tested import Tested
from springqc.measurements.readings import Floats
from springqc.measurements.vocabulary.labels import mentions

#: So many samples of noise are a fingerprint: two tests agree in all of their ups and downs once in 2**60.
_FINGERPRINT = 60
#: Rounding a smooth line gives ups and downs too, but of no more sizes than this.
_ROUNDING_SIZES = 12
#: Two strokes are one if they agree within this share of their size. No two tests of one spring even do.
_IDENTICAL = 1e-5
#: So many points of a curve are looked for in another.
_POINTS = 40
#: The only two curves of a file are one if their rates agree within this share, which two springs rarely do.
_SAME_RATE = 0.0005


class _Copy(NamedTuple):
    original: Tested
    copy: Tested


def _scaled(values: Floats) -> bytes:
    """Without its zero, which a correction moves."""
    some_ = values[:: len(values) // 200 + 1] - values[0]
    size = float(np.abs(some_).max()) or 1
    return bytes(np.rint(np.abs(some_) / size / _IDENTICAL).astype(np.int64)) + f"{size:.5g}".encode()


def _signatures(spring: Tested) -> Iterator[Hashable]:
    """What a copy shares with its original, also when it is shifted, scaled or cut short."""
    force, travel = spring.curve.force, spring.curve.travel
    if len(force) < 2:
        return
    yield _scaled(force), _scaled(travel)
    peak = int(np.abs(force).argmax())
    steps = np.diff(np.abs(force[max(0, peak - _FINGERPRINT - 2) : peak]), 2)
    if len(steps) < _FINGERPRINT:
        return
    sizes = np.unique(np.round(np.abs(steps) / (np.abs(steps).max() or 1), 3))
    if len(sizes) > _ROUNDING_SIZES and np.count_nonzero(np.diff(steps > 0)) > _FINGERPRINT / 4:
        yield (steps > 0).tobytes()


def _is_part_of(short: Tested, long: Tested) -> bool:
    """Whether each loaded point of one curve is a point of the other, as in a copy cut short or thinned out."""
    a, b = short.curve, long.curve
    loaded = np.flatnonzero(np.abs(a.force) > np.abs(a.force).max() / 4)
    points = loaded[:: len(loaded) // _POINTS + 1]

    def is_there(i: int) -> bool:
        near = np.abs(b.travel - a.travel[i]) <= _IDENTICAL * abs(a.travel[i])
        return bool((np.abs(b.force[near] - a.force[i]) <= _IDENTICAL * abs(a.force[i])).any())

    return len(points) >= _POINTS / 4 and all(map(is_there, points))


def _are_renderings(first: Tested, second: Tested) -> bool:
    """Of the two curves of one file, one is called raw or corrected, or both have the same points and rate."""
    names = [text for x in (first, second) for text in (x.curve.title, x.curve.force_column, x.curve.travel_column)]
    if any(mentions(text, "raw_or_corrected") for text in names if text):
        return True
    a, b = first.stroke.fit, second.stroke.fit
    return bool(a and b and len(first.curve.force) == len(second.curve.force) and abs(a.rate / b.rate - 1) < _SAME_RATE)


def copied_curves(springs: Sequence[Tested], inquiry: Inquiry) -> None:
    """s2.csv to s8.csv are s1.csv again, and so no sample of eight."""
    first: dict[Hashable, Tested] = {}
    copies: dict[Tested, list[Tested]] = {}
    by_file: dict[str, list[Tested]] = {}
    for spring in springs:
        signatures = list(_signatures(spring))
        original = next((first[signature] for signature in signatures if signature in first), None)
        first |= {signature: original or spring for signature in signatures if signature not in first}
        by_file.setdefault(spring.curve.where, []).append(spring)
        if original:
            copies.setdefault(original, []).append(spring)
    by_rate = sorted((x for x in springs if x.stroke.fit), key=lambda x: x.stroke.fit.rate if x.stroke.fit else 0)
    for pair in (pair for step in (1, 2) for pair in zip(by_rate, by_rate[step:], strict=False)):
        original, copy = sorted(pair, key=springs.index)
        if _is_part_of(*sorted(pair, key=lambda x: len(x.curve.force))) and not any(
            x in found for found in copies.values() for x in pair
        ):
            copies.setdefault(original, []).append(copy)
    known = {copy for found in copies.values() for copy in found}
    for own in by_file.values():
        if len(own) == 2 and known.isdisjoint(own) and _are_renderings(*own):
            copies.setdefault(own[0], []).append(own[1])
    pairs = [_Copy(original, copy) for original, found in copies.items() for copy in found]
    for own_pairs, reply in inquiry.ask_each(pairs, partial(_asking, copies), _by_original, repeats_count=True):
        original, copy = own_pairs[0]
        for pair in own_pairs:
            pair.copy.dropped |= reply.answer == "one-spring"
            pair.original.dropped |= reply.answer == "second"
            for spring in pair:
                spring.doubted |= reply.open and spring.curve.where == original.curve.where == copy.curve.where


def _by_original(pairs: Sequence[_Copy]) -> list[Sequence[_Copy]]:
    """Put the copies of one curve into one question, and those of many curves too."""
    found: dict[Tested, list[_Copy]] = {}
    for pair in pairs:
        found.setdefault(pair.original, []).append(pair)
    return [[pair for original in originals for pair in found[original]] for originals in batches(list(found))]


def _asking(all_copies: dict[Tested, list[Tested]], pairs: Sequence[_Copy]) -> Asking:
    originals = list(dict.fromkeys(pair.original for pair in pairs))
    copies = [pair.copy for pair in pairs]
    names = quoted(spring.name for spring in originals)
    again = quoted(spring.name for spring in copies)
    answers = {
        "one-spring": _only(names),
        "springs": Message("effect.separate-tests", "Each is the test of a spring of its own, and each is counted."),
    }
    # Of two copies, each would otherwise be counted in place of the one original.
    if len(originals) == len(all_copies[originals[0]]) == 1:
        answers["second"] = _only(again)
    text = Message(
        "question.copied-curve",
        "The curve of {copies} looks like that of {names} again: were these different springs?",
        copies=again,
        names=names,
    )
    every = [*originals, *copies]
    digest = "".join(sorted(spring.digest for spring in every))
    return Asking(
        among([spring.curve.place for spring in every]), digest, Question("copy", "", text, answers, place="copy")
    )


def _only(names: Message) -> Message:
    return Message("effect.one-test", "It is one test. Only {names} is counted.", names=names)
