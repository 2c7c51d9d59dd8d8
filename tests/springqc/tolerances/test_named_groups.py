"""Named groups against the limits, with rounding, other units, guard bands and open sides."""

import pytest

from springqc import SpringQCError, inspect, limits
from springqc.base.colours import _NAMES, paint
from springqc.documents.export import export
from tests.making import file, part, sheet

HEIGHT = "min = 365, max = 375"


def grouped(keys, groups, readings, tolerances=None):
    drawing = part(f"L0 = {{ {keys}, groups = {groups} }}", 'plan = "all"', tolerances)
    return inspect(drawing, file(sheet(L0=readings)), lot_size=len(readings)).groups["L0"]


@pytest.mark.parametrize(
    ("keys", "groups", "code"),
    [
        (HEIGHT, "{ a = 370, b = 374 }", "groups.gap"),
        (HEIGHT, "{ a = 370, b = 376 }", "groups.beyond-the-limit"),
        (HEIGHT, "{ a = 370, b = inf }", "groups.beyond-the-limit"),
        (HEIGHT, "{ a = 370, b = 370, c = 375 }", "groups.overlap"),
        (HEIGHT, "{ a = 372, b = 368, c = 375 }", "groups.overlap"),
        (HEIGHT, "{ a = 5, b = 375 }", "groups.below-the-limit"),
        (HEIGHT, "{ a = 370, A = 375 }", "groups.name-twice"),
        (HEIGHT, '{ " " = 370, b = 375 }', "groups.bad-name"),
        (HEIGHT + ", decimals = 0", "{ a = 370.5, b = 375 }", "groups.too-fine"),
        ("min = 365", "{ a = 370, b = 375 }", "groups.gap-without-limit"),
    ],
)
def test_groups_that_do_not_cover_the_limits_are_refused_at_their_place(keys, groups, code):
    with pytest.raises(SpringQCError) as refused:
        limits(part(f"L0 = {{ {keys}, groups = {groups} }}"))
    [fault] = refused.value.faults
    assert (fault.code, fault.place.key.startswith("characteristics.L0")) == (code, True)


@pytest.mark.parametrize(
    ("keys", "groups", "readings", "tolerances"),
    [
        (HEIGHT + ", decimals = 0", "{ A = 370, B = 375 }", [370.5, 370.6], None),
        (HEIGHT + ", decimals = 0", "{ A = 370, B = 375 }", [370, 370.1], 'rounding = "none"'),
        ("max = 375", "{ A = 370, B = 375 }", [360, 375], None),
        ("min = 365", "{ A = 370, B = inf }", [365, 380], None),
        (HEIGHT + ", uncertainty = 1", "{ A = 370, B = 375 }", [366, 374, 374.5], 'acceptance = "guarded"'),
        (HEIGHT, "2", [370, 370.1], None),
    ],
)
def test_which_group_a_reading_joins(keys, groups, readings, tolerances):
    assert grouped(keys, groups, readings, tolerances) == {"A": ["1"], "B": ["2"]}


def test_bounds_are_in_the_unit_of_the_limits():
    drawing = part('L0 = { unit = "in", min = 14.4, max = 14.8, groups = { A = 14.6, B = 14.8 } }', 'plan = "all"')
    # 14.6 in is 370.84 mm.
    result = inspect(drawing, file("id,L0 (mm)\n1,370.84\n2,370.9\n"), lot_size=2)
    assert result.groups["L0"] == {"A": ["1"], "B": ["2"]}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_has_the_groups_and_is_read_again_without_a_question(kind):
    drawing = part(f"L0 = {{ {HEIGHT}, groups = {{ red = 368, 2 = 371, rot = 375 }} }}", 'plan = "all"')
    result = inspect(drawing, file(sheet(L0=[366.2, 369.4, 372.1, 376.3])), lot_size=4)
    assert b"1,366.2,red" in export(result, "csv")
    again = inspect(drawing, file(export(result, kind), f"lot.{kind}"), lot_size=4)
    assert (again.verdict, again.doubts, again.groups) == ("accept", [], result.groups)


def test_each_colour_has_the_contrast_that_wcag_asks_of_text():
    def luminance(colour):
        shares = [int(colour[i : i + 2], 16) / 255 for i in (1, 3, 5)]
        linear = [x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in shares]
        return sum(weight * x for weight, x in zip((0.2126, 0.7152, 0.0722), linear, strict=True))

    for colour, names in _NAMES.items():
        for name in names.split():
            shown = paint(name.upper())
            dark, light = sorted(map(luminance, (shown.background, shown.ink)))
            assert (shown.background, (light + 0.05) / (dark + 0.05) >= 4.5) == (colour, True), name
