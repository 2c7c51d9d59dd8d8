"""Lots with several characteristics, and readings on the very edge of a rule."""

import pytest
from pytest import approx

from sampling import Plan, full_inspection
from sampling.attributes import Stage
from springqc import InputError, inspect, limits
from springqc.documents.failures_meaning import what_failures_mean
from springqc.inspection.scheme import scheme_for
from tests.making import file, forces, part, sheet

F1 = "F1 = { length = 310 }"
THREE = "plan = { n = 3, ac = 1 }"


def judged(drawing, lot_size=200, severity="normal", **columns):
    return inspect(drawing, file(sheet(**columns)), lot_size, severity=severity)


def test_one_failing_characteristic_removes_a_spring_and_keeps_it_out_of_every_group():
    drawing = part("F1 = { length = 310, groups = 2 }\nlook = { attribute = true }", THREE)
    result = judged(drawing, F1=[12000, 12000, 14000], look=["OK", "NOK", "OK"])
    assert (result.verdict, result.remove) == ("accept", ["2"])
    assert result.nonconforming == [{"id": "2", "characteristic": "look", "value": "NOK"}]
    assert result.groups == {"F1": {"A": ["1"], "B": ["3"]}}


@pytest.mark.parametrize(("rounding", "group"), [("is2", "A"), ("none", "B")])
def test_a_force_just_above_a_groups_edge(rounding, group):
    drawing = part("F1 = { length = 310, groups = 2 }", THREE, f'rounding = "{rounding}"')
    assert judged(drawing, F1=[13085.3]).groups["F1"][group] == ["1"]


def test_a_quantity_is_stated_only_when_every_class_is_fully_inspected():
    drawing = part(F1 + '\nDe = { class = "minor" }', 'plan = "all"')
    assert judged(drawing, 2, F1=forces(2), De=[155, ""]).conforming_quantity is None
    assert judged(drawing, 2, F1=forces(2), De=[155, 155]).conforming_quantity == 2


def test_only_a_column_with_no_reading_is_called_unmeasured():
    result = judged(part(F1 + "\nDe = {}", THREE), F1=["", 13000], De=["", ""])
    assert result.reasons[-1] == "Not measured at all: De."


def test_statistics_of_one_two_and_equal_readings():
    drawing = part(F1 + "\nDe = {}\nL0 = {}", THREE)
    found = judged(drawing, F1=[13000, "", ""], De=[154, 156, ""], L0=[370.1] * 3).characteristics
    assert [found[name].sd for name in ("F1", "De", "L0")] == [None, approx(2**0.5), 0]
    assert found["L0"].mean == 370.1


def test_guarded_acceptance_on_a_solid_length_and_what_is_marginal():
    drawing = part("Lc = { uncertainty = 0.5 }\nDe = { uncertainty = 0.1 }", THREE, 'acceptance = "guarded"')
    result = judged(drawing, Lc=[231.8, 231.9, 220, 220], nt=[9.5] * 4, De=[152.9, 153.1, 153.11, 152.89])
    assert result.characteristics["De"].tolerance_limits == (153, 157)
    assert [x["id"] for x in result.nonconforming if x["characteristic"] == "Lc"] == ["2"]
    assert [x["id"] for x in result.marginal if x["characteristic"] == "De"] == ["1", "2"]
    one_sided = judged(part("e1 = { max = 8, uncertainty = 0.1 }", THREE), e1=[7.9, 7.8, 8.1])
    assert [x["id"] for x in one_sided.marginal] == ["1", "3"]


@pytest.mark.parametrize(("coils", "near", "far"), [(5, 7.5, 7.6), (18.5, 22, 22.1)])
def test_a_count_of_coils_that_would_shift_the_solid_length(coils, near, far):
    drawing = part("Lc = {}\nDe = {}", THREE, active_coils=coils, free_length=coils * 35 + 80)
    assert judged(drawing, nt=[near], De=[155]).verdict == "incomplete"
    with pytest.raises(InputError, match="nt is far from"):
        judged(drawing, nt=[far], De=[155])


def test_a_double_plan_asks_for_more_only_when_undecided():
    drawing = part(F1, 'aql = 2.5\nplan = "double"')
    assert "undecided; draw 20 more" in judged(drawing, F1=forces(20, [1])).reasons[0]
    assert "undecided" not in judged(drawing, F1=forces(10)).reasons[0]
    assert "undecided" not in judged(drawing, F1=[*forces(38, [1]), "", 13000]).reasons[0]


@pytest.mark.parametrize(("values", "verdict", "n"), [
    (forces(4, [1]), "incomplete", 20),
    ([*forces(19, [1]), ""], "incomplete", 20),
    (["", *forces(39, [1])], "incomplete", 20),
    (["", *forces(39, [30])], "incomplete", 20),
    (forces(4, [1, 2, 3]), "reject", 20),
    (["", *forces(39, [1, 30, 31])], "incomplete", 20),
    (["", *forces(39, [1, 30, 31, 32])], "reject", 40),
    (forces(40, [1]), "accept", 40),
])  # fmt: skip
def test_an_unfinished_first_sample_asks_for_no_second_and_hides_no_rejection(values, verdict, n):
    """The samples are of 20 and 20, with Ac 0 and Re 3, and then Ac 3 and Re 4."""
    result = judged(part(F1, 'aql = 2.5\nplan = "double"'), F1=values)
    assert (result.verdict, result.classes["major"].n) == (verdict, n)
    assert "undecided" not in result.reasons[0]


@pytest.mark.parametrize(("stages", "told"), [
    ([(13, 0, 1)], "If none of the 13 springs fails, the lot passes. One spring that fails rejects the lot."),
    ([(80, 2, 3)], "If no more than 2 of the 80 springs fail, the lot passes. If 3 or more fail, the lot is rejected."),
    ([(20, 0, 2), (20, 1, 2)], "If 1 fails, finish these 20, and then draw 20 more. If 2 or more fail, the lot is"),
    ([(80, 1, 3), (80, 4, 5)], "If 2 fail, finish these 80, and then draw 80 more."),
    ([(80, 2, 5), (80, 6, 7)], "If 3 to 4 fail, finish these 80, and then draw 80 more."),
    ([(80, 2, 5), (80, 6, 7)], "is rejected if 7 or more of all 160 have failed, and otherwise it passes."),
])  # fmt: skip
def test_an_inspector_is_told_beforehand_what_failures_mean(stages, told):
    plan = Plan("single" if len(stages) == 1 else "double", 2000, tuple(Stage(*stage) for stage in stages))
    assert told in what_failures_mean(plan)


def test_failures_do_not_reject_a_lot_that_is_inspected_in_full():
    assert "each one that fails is removed" in what_failures_mean(full_inspection(200))


def test_how_many_springs_each_kind_of_plan_needs():
    listed = F1 + '\nDe = { sample = "10%" }\ne1 = { variables = { n = 201, k = 1 } }'
    drawing = part(listed)
    found = limits(drawing)
    scheme = scheme_for(drawing, found, 201)
    assert [scheme.needed(x) for x in found.characteristics.values()] == [50, 21, 201]
    assert scheme.n == 201
    few = judged(part("De = { sample = 2 }"), De=[155, 155]).alone["De"]
    assert (few.ac, few.re, few.verdict) == (0, 1, "accept")


def test_an_agreed_plan_with_ac_0_rejects_at_one():
    assert judged(part(F1, "plan = { n = 3, ac = 0 }"), F1=forces(3, [2])).verdict == "reject"


def test_notes_on_a_derived_rate_and_on_entered_constants():
    two = part("F1 = { length = 336 }\nF2 = { length = 292 }\nR = {}", THREE)
    derived = judged(two, F1=[7400], F2=[17000])
    assert any("R is each spring's rate" in note for note in derived.notes)
    assert not any("R is each" in note for note in judged(two, F1=[7400], F2=[17000], R=[218]).notes)
    own = part("e1 = { variables = { n = 3, k = 1 } }")
    for severity in ("normal", "tightened"):
        notes = judged(own, severity=severity, e1=[1, 2, 3]).notes
        assert any("not changed by" in note for note in notes) == (severity == "tightened")


def test_the_units_of_readings_that_are_not_judged():
    result = judged(
        part("R = { lengths = [336, 292] }\nLc = {}", THREE), **{"F@336": [7400], "F@292": [17000], "nt": [9.5]}
    )
    assert result.units == {"R": "N/mm", "Lc": "mm", "F@336": "N", "F@292": "N", "nt": ""}
