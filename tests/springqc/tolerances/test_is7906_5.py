import pytest
from pytest import approx

from springqc import InputError, RefusedError, limits
from springqc.tolerances import check_lot_size
from tests.making import part

AGREED = 'agreed = "order 1"'


def limit(name, entry="{}", **spring):
    return limits(part(f"{name} = {entry}", **spring)).characteristics[name]


@pytest.mark.parametrize(
    ("surface", "expected"),
    [
        ("rolled", (218.082, 232.30, 257.10, 24621.4, 1758.29, 9.5194, 17.719, 0.1425, 2, 11.1, 3.875)),
        ("machined", (218.082, 228.41, 253.21, 25469.8, 1406.63, 7.6739, 12.267, 0.1140, 1.3, 3.7, 2.325)),
    ],
)
def test_worked_figures(surface, expected):
    found = limits(part("F1={length=310}\nL0={}\nR={}\nnt={}\nDe={}\ne1={}\ne2={}", surface=surface))
    v, c = found.nominal, found.characteristics
    deviations = [c[name].deviation for name in ("F1", "L0", "R", "nt", "De")]
    assert (v.R, v.Lc, v.Ln, v.Fn, *deviations, c["e1"].upper, c["e2"].upper) == approx(expected, rel=2e-5)
    assert all(item.source.startswith("IS 7906-5, 7.") and "=" in item.formula for item in c.values())
    assert (c["e1"].lower, v.test_ceiling) == (None, approx(1.5 * 218.082 * (370 - expected[1]), rel=1e-5))


TABLE_3 = {
    50: (0.8, 1.2, 0.6, 0.8), 65: (1, 1.5, 0.7, 1), 80: (1.2, 1.8, 0.8, 1.2), 100: (1.5, 2.3, 1, 1.5),
    125: (1.7, 2.6, 1.1, 1.7), 160: (2, 3, 1.3, 2), 200: (2.2, 3.3, 1.5, 2.2), 250: (2.6, 3.9, 1.8, 2.6),
    300: (3.1, 4.6, 2.1, 3.1), 460: (4, 5.5, 2.5, 4),
}  # fmt: skip


@pytest.mark.parametrize(("over", "upto"), list(zip([30, *TABLE_3], TABLE_3, strict=False)))
def test_table_3_on_both_edges(over, upto):
    for D in (over + 0.01, upto):
        found = [
            limit(
                "D", surface=surface, mean_diameter=D, wire_diameter=D / w, free_length=799, tolerances=AGREED
            ).deviation
            for surface in ("rolled", "machined")
            for w in (8, 8.01)
        ]
        assert tuple(found) == TABLE_3[upto]


def test_table_3_is_entered_with_the_diameter_that_is_toleranced():
    assert [limit(name, mean_diameter=140).deviation for name in ("Di", "D", "De")] == [1.7, 2, 2.2]
    with pytest.raises(InputError, match="ends at 460"):
        limit("De", mean_diameter=440, tolerances=AGREED)


@pytest.mark.parametrize(
    ("surface", "sizes", "tolerance"),
    [
        ("rolled", (8, 11.5), 0.15), ("rolled", (11.7, 12, 21.5), 0.2), ("rolled", (21.6, 22, 29.5), 0.25),
        ("rolled", (29.6, 30, 39), 0.3), ("rolled", (39.5, 40, 50), 0.4), ("rolled", (51, 52, 60), 0.5),
        ("machined", (8, 10), 0.05), ("machined", (10.01, 20), 0.08), ("machined", (20.01, 30), 0.1),
        ("machined", (30.01, 40), 0.12), ("machined", (40.01, 60), 0.15),
    ],
)  # fmt: skip
def test_tables_1_and_2_on_every_edge(surface, sizes, tolerance):
    for d in sizes:
        found = limits(part("Lc = {}", surface=surface, wire_diameter=d, mean_diameter=5 * d, free_length=790))
        assert found.nominal.dmax == approx(d + tolerance)
        assert any("between two bands" in note for note in found.notes) == (len(sizes) == 3 and d == sizes[0])
        assert any("Table 2" in note for note in found.open_readings) == (
            surface == "machined" and d in (8, 10, 20, 30, 40)
        )


@pytest.mark.parametrize(
    ("ends", "nt", "Lc"),
    [
        ("tapered-ground", 9.5, 9.2 * 25.25),
        ("open", 9, 10 * 25.25),
        ("figure-4", 9.5, 8.35 * 25.25),
        ("figure-5", 9.67, 1.01 * 9.67 * 25.25 + 6),
    ],
)
def test_end_types(ends, nt, Lc):
    found = limits(part("Lc = {}", ends=ends, tip_thickness=6 if ends == "figure-5" else None))
    assert (found.nominal.nt, found.nominal.Lc) == approx((nt, Lc))
    assert bool(found.open_readings) == (ends != "tapered-ground")


@pytest.mark.parametrize(
    ("name", "spring", "bounds"),
    [
        ("bow", {}, (None, 5.55)),
        ("tip", {}, (None, 5)),
        ("almen", {}, (0.4, None)),
        ("hardness", {"steel": "carbon"}, (360, 420)),
        ("hardness", {"steel": "silico-manganese"}, (380, 460)),
        ("hardness", {"steel": "chrome-alloy"}, (400, 460)),
        ("decarburization", {"surface": "machined"}, (None, 0.25)),
        ("d", {"surface": "machined"}, (24.75, 25.25)),
        ("d", {"surface": "machined", "wire_diameter": 60, "mean_diameter": 300, "free_length": 790}, (59.7, 60.3)),
    ],
)
def test_other_clauses(name, spring, bounds):
    assert limit(name, **spring).tolerance_limits == bounds


@pytest.mark.parametrize(
    ("name", "spring"), [("d", {}), ("decarburization", {}), ("hardness", {}), ("e1", {"ends": "open"}), ("mass", {})]
)
def test_what_the_standard_does_not_limit_needs_the_drawing(name, spring):
    with pytest.raises(InputError, match=f"characteristics.{name}: .*give the drawing's"):
        limit(name, **spring)


@pytest.mark.parametrize("e1", ["max = 8", "tolerance = 8"])
def test_bow_follows_the_e1_in_force(e1):
    assert limits(part(f"e1 = {{ {e1} }}\nbow = {{}}")).characteristics["bow"].upper == 4


def test_length_under_a_load():
    found, s = limit("L1", "{ force = 20000 }"), 20000 / 218.082
    assert (found.nominal, found.deviation, found.unit) == (
        approx(370 - s, 1e-5),
        approx(0.015 * (370 + s) * 1.25, 1e-5),
        "mm",
    )


def test_a_f_uses_the_drawings_rate_and_centres_on_its_nominal():
    found = limit("F1", "{ deflection = 60, nominal = 13000 }", rate=220)
    assert (found.deviation, found.lower, found.upper) == (approx(1773.75), 11226, 14774)


@pytest.mark.parametrize(
    ("inside", "beyond", "symbol"),
    [
        ({"wire_diameter": 8, "mean_diameter": 60}, {"wire_diameter": 7.9}, "d"),
        ({"wire_diameter": 60, "mean_diameter": 300, "free_length": 790}, {"wire_diameter": 60.1}, "d"),
        ({"wire_diameter": 40, "mean_diameter": 420, "free_length": 790}, {"mean_diameter": 420.1}, "De"),
        ({"free_length": 800}, {"free_length": 800.1}, "L0"),
        ({"active_coils": 3}, {"active_coils": 2.9}, "n"),
        ({"mean_diameter": 75}, {"mean_diameter": 74.9}, "w"),
        ({"mean_diameter": 300}, {"mean_diameter": 300.1}, "w"),
    ],
)
def test_scope(inside, beyond, symbol):
    assert limit("R", **inside).deviation > 0
    with pytest.raises(RefusedError, match=rf": {symbol} [\d.]+ is .*clause 1.2"):
        limit("R", **inside | beyond)
    assert "Used as agreed: order 1" in limits(part("R = {}", tolerances=AGREED, **inside | beyond)).notes[0]


def test_lots_above_5000():
    assert check_lot_size(part(), 5000) == []
    with pytest.raises(RefusedError, match=r"clause 1\.3"):
        check_lot_size(part(), 5001)
    assert "Part 7" in check_lot_size(part(tolerances=AGREED), 5001)[0]


@pytest.mark.parametrize(
    ("listed", "notes"),
    [
        ("D={}\nDe={}", ["(7.2) asks for one"]),
        ("F1={length=310}", ["leaves L0 to the maker"]),
        ("F1={length=310}\nR={}", ["leaves L0, d and n to"]),
        ("F1={length=310}\nL0={}", ["as a guide; it is judged", "leaves n and d, or"]),
        ("L0={}\nR={}", ["leaves d and n to"]),
        ("F1={length=310}\nF2={length=290}", ["leaves L0, n and d"]),
        ("R={}\nF1={length=310}\nF2={length=290}", ["(7.6) allows one"]),
        ("R={}\nF1={length=310}\nL0={}", ["as a guide", "allows R alone"]),
        ("F1={length=250}", ["below the shortest test length", "leaves L0"]),
        ("F1={length=310,nominal=16000}", ["too far from the drawing's nominal", "leaves L0"]),
        ("cracks={attribute=true}", ["6.7.1"]),
        ("e1={}\nDe={}\nmarking={attribute=true}", []),
    ],
)
def test_notes(listed, notes):
    found = [note for note in limits(part(listed)).notes if not note.startswith("Open reading")]
    assert len(found) == len(notes)
    assert all(words in note for words, note in zip(notes, found, strict=True))


def test_open_readings_are_named_only_where_they_bear():
    counts = [
        len(limits(part(listed)).open_readings) for listed in ("De={}", "e1={}\ne2={}", "e1={max=8}", "L0={}", "bow={}")
    ]
    assert counts == [0, 1, 0, 1, 1]
    assert not limits(part("e1={}", surface="machined")).open_readings
