"""An attribute's words for OK, beyond those that the part gives: the form's, and one that is proposed."""

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import quoted
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid, coded
from springqc.measurements.forms.kinds import is_among
from springqc.measurements.forms.model import plain
from springqc.measurements.forms.sighting import Unknown
from springqc.measurements.layouts.model import Series
from springqc.measurements.readings import Cells
from springqc.measurements.values.attributes import attribute_value
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.failure import is_against
from springqc.measurements.vocabulary.whole_texts import says_all_are_good

#: A word that so many springs have, and none another, is proposed as the word for OK.
_FEWEST_ALIKE = 2


def with_good_words_as_ok(series: Series, cells: Cells, grid: Grid, context: Context) -> Cells:
    """Give an attribute's cells with OK for each good word, and for every spring under a lone "All OK"."""
    codes, texts = coded(cells)
    if texts[1:] == [""] and says_all_are_good(texts[0]) and (codes == 0).sum() == 1:
        return np.full(len(cells), "OK", dtype=object)
    known = context.form.column(series.header)
    good = known.good if known else []
    if not good and len(cells) >= _FEWEST_ALIKE:
        good = _proposed(series, [text for text in texts if text], grid, context)
    if not good:
        return cells
    return np.array(["OK" if is_among(text, good) else text for text in texts], dtype=object)[codes]


def _proposed(series: Series, texts: list[str], grid: Grid, context: Context) -> list[str]:
    """Whether "yes" is good depends on the question, so that is for the part file to say."""
    name = series.match.name if series.match else ""
    if len(texts) != 1 or attribute_value(texts[0], context.targets[name].words or {}) is not None:
        return []
    if is_against(texts[0]) or key(texts[0]) in words("yes", "no", "refusal") or any(map(str.isdigit, texts[0])):
        return []
    said = Message("words.means-ok", "{word} under {header} means OK", word=quoted(texts), header=quoted(series.header))
    sighting = context.sighting
    sighting.proposed.append(
        Unknown(said, grid.at(grid.field(quoted(series.header), series.column)), f"{name} {texts}")
    )
    sighting.in_doubt.add(name)
    sighting.words_for_ok[plain(series.header)] = texts
    return texts
