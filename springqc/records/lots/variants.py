"""Names under which a lot that has failed, or its supplier, may come back: with a suffix, or without leading zeros."""

import re

from springqc.records.names import key, loose

#: A number is padded with zeros to no more digits than this.
_WIDEST = 12
#: Of a name with more pieces than this, the later ones are not tried apart.
_MOST_PIECES = 12
#: What is put before a lot's number to mark it, as in RW-2611, has no more letters than this.
_LONGEST_MARK = 2


def _pieces(name: str | None) -> list[str]:
    return [loose(piece) for piece in re.findall(r"\d+|[^\W\d_]+", key(name))]


def _unpadded(name: str | None) -> list[str]:
    return [piece.lstrip("0") or "0" for piece in _pieces(name)]


def _stems(pieces: list[str]) -> list[list[str]]:
    """List what a name may have been before something was added to it."""
    found = [pieces[:length] for length in range(1, min(len(pieces), _MOST_PIECES) + 1)]
    if len(pieces) > 1 and pieces[0].isalpha() and len(pieces[0]) <= _LONGEST_MARK:
        found.append(pieces[1:])
    return [*found, pieces]


def is_variant(name: str | None, of: str | None) -> bool:
    """Say whether a name is another with something added, or with other leading zeros.

    >>> [is_variant(x, "2611") for x in ("2611-R", "2611r2", "2611/1", "RW-2611", "002611", "26110", "2612")]
    [True, True, True, True, True, False, False]
    >>> is_variant("Acme Pvt. Ltd.", "ACME"), is_variant("Acmeco", "Acme"), is_variant("L-7", "L007")
    (True, False, True)
    """
    return bool(_pieces(of)) and _unpadded(of) in _stems(_unpadded(name))


def spellings(name: str | None) -> set[str]:
    """Give the loose spellings of the names of which this one may be a variant, for looking them up."""
    found = set()
    for stem in (*_stems(_pieces(name)), *_stems(_unpadded(name))):
        found.add("".join(stem))
        for place, piece in enumerate(stem[:_MOST_PIECES]):
            if piece.isdecimal():
                widths = range(len(piece) + 1, _WIDEST + 1)
                found.update("".join([*stem[:place], piece.zfill(width), *stem[place + 1 :]]) for width in widths)
        for width in range(2, _WIDEST + 1):
            found.add("".join(piece.zfill(width) if piece.isdecimal() else piece for piece in stem))
    return found
