"""Readings that come as values, typed or from a rig, beside a lot's files."""

import numpy as np
import pytest

from springqc import InputError, limits
from springqc.doubts import Answers, Inquiry
from springqc.measurements.lot import LotReader
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import Readings
from tests.making import file, part

IN_KGF = part("F1 = { length = 310 }\nDe = {}\nworkmanship = { attribute = true }", more='[units]\nforce = "kgf"')


def read(files, ids, answers=None, **values):
    entered = Readings(np.array(ids, dtype=object), {x: np.array(y) for x, y in values.items()}, entered=True)
    inquiry = Inquiry(IN_KGF.subject, Answers(answers or {}, "QC 2"))
    return LotReader(IN_KGF, limits(IN_KGF), ReadOptions(), inquiry).read([*map(file, files)], entered)


def test_a_clash_is_shown_in_the_drawings_unit():
    with pytest.raises(InputError, match=r'id "1": F1 is 1340 kgf, but 1335\.5 kgf in lot\.csv; keep the right one'):
        read(["id,F1\n1,1335.5\n"], ["1"], F1=[1340 * 9.80665])


def test_a_clash_of_an_attribute_is_shown_in_words():
    with pytest.raises(InputError, match="workmanship is OK, but NOK in"):
        read(["id,De,workmanship\n1,155,NOK\n"], ["1"], workmanship=[1.0])


def test_an_id_that_is_typed_otherwise_than_the_sheet_has_it_is_asked_about():
    sheets = ["id,F1\n07,1335\n08,1337\n"]
    (doubt,) = read(sheets, ["7"], De=[155.0]).doubts
    assert (doubt.kind, doubt.where.place.files) == ("join", ["lot.csv"])
    assert read(sheets, ["7"], {doubt.id: "different"}, De=[155.0]).ids.tolist() == ["07", "08", "7"]
