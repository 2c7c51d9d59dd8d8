"""The load tester's error, and an uncertainty that is a percentage."""

from datetime import timedelta
from pathlib import Path

import pytest

import springqc
from springqc.base.errors import InputError
from springqc.measurements.provenance import today
from tests.making import file, forces, part, part_text, sheet

F1 = 'F1 = { length = 310, limits = "12000-14000" }'
PLAN = "plan = { n = 5, ac = 0 }"


@pytest.fixture
def records(cli):
    cli("instrument", "G-8", "--unit", "kN")
    cli("instrument", "M-1", "--unit", "mm")
    with springqc.Records() as records:
        for name in ("G-8", "M-1"):
            calibrate(records, name, 10, "1,6 %")
        yield records


def calibrate(records, name, ago, error):
    day = today() - timedelta(ago)
    return records.calibrate(name, day, due=day + timedelta(365), certificate=f"K{ago}", error=error, by="QM")


def check(records, drawing, instrument, text=None, **lot):
    readings = file(text or sheet(F1=forces(5)))
    return records.check(drawing, readings, springqc.Lot(50, "A", **lot), by="QC", instruments=[instrument])


@pytest.mark.parametrize(
    ("standard", "instrument", "verdict"),
    [("IS 7906-5", "G-8", "incomplete"), ("IS 7906-5", "M-1", "accept"), ("drawing", "G-8", "accept")],
)
def test_it_concerns_only_load_testers_under_the_standard(records, standard, instrument, verdict):
    result = check(records, part(F1, PLAN, f'standard = "{standard}"'), instrument)
    assert (result.verdict, result.instruments[0].error_percent) == (verdict, 1.6)


def test_an_earlier_day_that_escapes_the_error_is_asked_about(records):
    calibrate(records, "G-8", 100, "0.5%")
    [doubt] = check(records, part(F1, PLAN), "G-8", inspected_on=today() - timedelta(12)).open_doubts
    assert doubt.answers == ["that-day", "later"]


def test_leaving_the_tester_out_the_second_time_does_not_close_the_question(records, cli):
    Path("part.toml").write_text(part_text(F1 + "\nL0 = {}", PLAN))
    Path("forces.csv").write_text(sheet(F1=forces(5)))
    Path("lengths.csv").write_text(sheet(L0=[370.1, 369.2, 371.4, 370.8, 368.9]))
    lot = ("--lot-size", 50, "--lot", "A", "--record")
    assert cli("check", "part.toml", "forces.csv", *lot, "--instrument", "G-8").code == 3
    again = cli("check", "part.toml", "forces.csv", "lengths.csv", *lot)
    assert (again.code, "errs by 1.6 %" in again.out) == (3, True)


@pytest.mark.parametrize("error", ["0.016", "nan%", "100%", "", "1 N"])
def test_an_error_that_is_no_percentage_changes_nothing(records, error):
    with pytest.raises(InputError, match="per cent sign"):
        calibrate(records, "G-8", 1, error)
    assert [len(entry.calibrations) for entry in records.instruments()] == [1, 1]


def test_a_percentage_is_of_the_larger_limit():
    """1 % of 14000 N is 140 N."""
    uncertain = F1.replace(" }", ', uncertainty = "1%" }')
    readings = file(sheet(F1=[13859, 13860, 13861, 12139, 12141]))
    simple = springqc.inspect(part(uncertain, PLAN), readings, 50)
    assert (simple.remove, [x["id"] for x in simple.marginal]) == ([], ["2", "3", "4"])
    guarded = springqc.inspect(part(uncertain, PLAN, 'acceptance = "guarded"'), readings, 50)
    assert guarded.remove == ["3", "4"]


@pytest.mark.parametrize(
    ("written", "unit", "uncertainty"),
    [
        ('length = 310, min = "12 kN", max = "14 kN", uncertainty = "0,5 %"', "kN", 0.07),
        ('max = 2, unit = "mm", uncertainty = "5%"', "mm", 0.1),
        ('min = "90%", uncertainty = "1%"', "%", 1),
        ('min = 90, uncertainty = "1%"', "%", 1),
    ],
)
def test_a_percentage_beside_other_units(written, unit, uncertainty):
    limit = springqc.limits(part(f"x = {{ {written} }}")).characteristics["x"].as_drawn()
    assert (limit.unit, limit.uncertainty) == (unit, pytest.approx(uncertainty))
