"""The part file of a part that has no dimensions."""

import pytest
from pytest import approx

from springqc import InputError, limits
from tests.making import part

L0 = 'L0 = { limits = "50 ±1" }\n'
F1 = 'F1 = { length = 35, limits = "120 ±12" }\n'


def alone(characteristics, **keys):
    return limits(part(characteristics, base=None, **keys))


@pytest.mark.parametrize(
    ("characteristics", "keys", "words"),
    [
        ("", {}, r"\[spring\] is missing"),
        (F1, {"more": "[sprng]\nwire_diameter = 2"}, 'did you mean "spring"'),
        (F1, {"more": "[spring]"}, "wire_diameter: missing"),
        (F1 + "Lc = {}", {}, r"Lc: it has no limits.*no \[spring\]"),
        (F1, {"tolerances": 'standard = "EN 15800"'}, "EN 15800 needs the spring's dimensions"),
        ('L0 = { limits = "±1" }', {}, "need a nominal value"),
        ("De = { min = -0.3, max = 0.3 }", {}, "give the limits themselves"),
        ('e1 = { limits = "max 2°" }', {}, "needs the nominal L0"),
        ('F1 = { length = 35, limits = "120 ±12", band = [1, 2] }', {}, "band is for R only"),
        ("R = { min = 1, band = [2, 1] }", {}, "the lower first"),
        ("R = { min = 1, band = [1, 2], lengths = [30, 20] }", {}, "two different rates"),
        ("R = { min = 1, lengths = [30, 30] }", {}, "two different lengths"),
    ],
)
def test_what_cannot_be_set_is_refused(characteristics, keys, words):
    with pytest.raises(InputError, match=words):
        alone(characteristics, **keys)


def test_a_part_with_dimensions_takes_no_band():
    with pytest.raises(InputError, match="follows from its dimensions"):
        limits(part("R = { band = [8000, 16000] }"))


@pytest.mark.parametrize(
    ("characteristics", "words"),
    [
        ('L0 = { limits = "50 ±10" }', "20 % either side"),
        ('F1 = { length = 35, limits = "120 ±60" }', "50 % either side"),
        (L0 + F1.replace("35", "350"), "can meet both"),
        (L0 + 'F1 = { deflection = 60, limits = "120 ±12" }', "can meet both"),
        (F1 + 'L2 = { force = 300, limits = "42 ±1" }', "can meet both"),
        (L0 + "Lc = { max = 120 }", "can meet both"),
        (L0 + "e1 = { max = 15 }", "unlike any such spring"),
        ('hardness = { limits = "41-46" }', "unlike any such spring"),
    ],
)
def test_a_slip_is_asked_about(characteristics, words):
    (doubt,) = alone(characteristics).doubts
    assert words in doubt.question


def test_figures_in_the_drawings_units():
    found = alone(
        'L0 = { limits = "2 ±0.05" }\ne1 = { limits = "max 2°" }\nR = { band = [10, 20], limits = "30 ±3" }',
        more='[units]\nlength = "in"\nforce = "lbf"',
    )
    assert found.doubts == []
    # 50.8 mm × tan 2°, and 1 lbf is 4.44822 N.
    assert found.characteristics["e1"].upper == approx(1.774, abs=0.001)
    assert found.characteristics["R"].band == approx((44.4822, 88.9644), abs=0.001)
