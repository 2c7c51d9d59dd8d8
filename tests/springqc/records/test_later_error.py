"""A load tester's error that is entered after it has measured a lot."""

from pathlib import Path

import pytest

from tests.making import part_text, sheet

CALIBRATE = ("calibrate", "G-7", "--due", "2099-01-05", "--certificate", "K")
CERTIFY = ("certify", "HS-1", "A", "--pdf", "c.pdf", "--approver", "QM")


def recorded(cli, name, values, drawing):
    Path("company.toml").write_text('name = "Works"')
    Path("part.toml").write_text(part_text(drawing, "plan = { n = 3, ac = 0 }"))
    Path("lot.csv").write_text(sheet(**{name: values}))
    cli("instrument", "G-7", "--description", "Tester")
    cli(*CALIBRATE, "--on", "2025-01-05")
    lot = ("--lot-size", 10, "--lot", "A", "--inspected-on", "2025-02-01")
    assert cli("check", "part.toml", "lot.csv", *lot, "--record", "--instrument", "G-7").code == 0


def with_forces(cli):
    recorded(cli, "F1", [13100, 13050, 13170], "F1 = { length = 310 }")


def test_it_bars_the_certificate_until_an_approver_lets_the_readings_stand(cli):
    with_forces(cli)
    cli(*CALIBRATE, "--on", "2025-01-05", "--error", "1.6%")
    refused = cli(*CERTIFY)
    assert (refused.code, "error of 1.6 %" in refused.err) == (2, True)
    assert cli("release", "HS-1", "A", "--by", "QM", "--reason", "far within the limits").code == 0
    assert cli(*CERTIFY).code == 0


@pytest.mark.parametrize(("day", "error"), [("2025-01-05", "1%"), ("2025-03-01", "1.6%")])
def test_an_allowed_error_or_a_later_calibration_bars_nothing(cli, day, error):
    with_forces(cli)
    cli(*CALIBRATE, "--on", day, "--error", error)
    assert cli(*CERTIFY).code == 0


def test_it_bars_no_lot_without_a_force(cli):
    recorded(cli, "L0", [370.1, 369.4, 371.2], 'L0 = { limits = "365-375" }')
    cli(*CALIBRATE, "--on", "2025-01-05", "--error", "1.6%")
    assert cli(*CERTIFY).code == 0
