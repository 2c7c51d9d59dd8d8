"""What is said about a part has a code and a place, and keeps them when it is stored."""

import pytest

from springqc import Calculation, InputError, Limits, calculate, limits
from springqc.base.messages import UNCODED
from springqc.calculation import noted_limits
from tests.making import part


def faults(*entries, **keys):
    with pytest.raises(InputError) as raised:
        limits(part(*entries, **keys))
    return [(fault.code, fault.place.key) for fault in raised.value.faults]


def test_a_message_raised_in_a_validator_keeps_its_code_and_gets_its_key():
    assert faults("F1 = { length = 310, min = 2, max = 1 }") == [("characteristic.min-above-max", "characteristics.F1")]
    assert faults('F1 = { length = 310, limits = "5" }') == [("notation.unusable", "characteristics.F1")]
    assert faults("F1 = { length = 400 }") == [("limit.point-above-free", "characteristics.F1")]
    assert faults("F1 = { lenght = 310, clas = 1 }") == [("config.unknown-key", "characteristics.F1")] * 2


def test_an_agreed_use_has_the_code_by_which_the_certificate_finds_it():
    found = limits(part(tolerances='agreed = "order 1"', free_length=900))
    note = Limits.model_validate_json(found.model_dump_json()).notes[0]
    assert note == "Outside the scope of IS 7906-5: L0 900 is above 800 (clause 1.2). Used as agreed: order 1."
    assert (note.code, note.arguments["agreement"]) == ("scope.agreed", "order 1")


def test_every_note_and_detail_has_a_code_after_it_is_stored():
    slender = part(free_length=780)
    found = Limits.model_validate_json(noted_limits(slender).model_dump_json())
    checked = Calculation.model_validate_json(calculate(slender).model_dump_json())
    said = [*found.notes, *found.open_readings, *checked.notes, *(check.detail for check in checked.checks)]
    assert [sentence for sentence in said if sentence.code == UNCODED] == []
    assert found.notes[0].endswith("springqc calc shows why.")
    assert found.notes[0].worded("page").endswith("the calculation on the part's page shows why.")
