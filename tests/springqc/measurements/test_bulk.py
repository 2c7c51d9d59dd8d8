"""The quick readers give what reading cell by cell gives, or decline."""

import json
import subprocess
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import springqc
from springqc.base import cores
from springqc.measurements.formats import bulk
from springqc.measurements.formats.bulk import Lines, by_digits, by_pandas
from tests.making import curve_text, file, forces, made_curve, part, part_text, sheet

PLAIN = st.from_regex(r"-?[0-9]{1,8}(\.[0-9]{1,7})?", fullmatch=True)
ANY = PLAIN | PLAIN | st.text("0123456789.-+ e,", max_size=6) | st.text("0123456789", min_size=15, max_size=22)


def lines_of(rows, separator=";", mark=".", wanted=None):
    text = "head\n" + "".join(separator.join(row) + "\n" for row in rows)
    columns = len(rows[0])
    return Lines(text.encode(), 5, separator, mark, len(rows), columns, range(columns) if wanted is None else wanted)


def tables(cells):
    return st.integers(1, 3).flatmap(
        lambda n: st.lists(st.lists(cells, min_size=n, max_size=n), min_size=1, max_size=4)
    )


@given(tables(PLAIN), st.sampled_from([(",", "."), (";", ","), ("\t", ".")]))
def test_plain_numbers_are_read_to_the_last_bit(rows, signs):
    found = by_digits(lines_of([[cell.replace(".", signs[1]) for cell in row] for row in rows], *signs))
    assert np.array(found.columns).T.tobytes() == np.array([[float(cell) for cell in row] for row in rows]).tobytes()


@settings(max_examples=1500)
@given(tables(ANY))
def test_anything_else_is_declined_or_read_rightly(rows):
    if (found := by_digits(lines_of(rows))) is not None:
        assert np.array(found.columns).T.tolist() == [[float(cell) for cell in row] for row in rows]


@pytest.mark.parametrize("cell", ["", "-", ".", "1.2.3", "1-2", ".-5", "--1", "1e3", "1 2", "1;2", "1234567890123456"])
@pytest.mark.parametrize("place", [0, 1])
def test_one_odd_cell_is_enough_to_decline(cell, place):
    assert by_digits(lines_of([["1.5", "2"], ["3", cell] if place else [cell, "3"]])) is None


@pytest.mark.parametrize("rows", [[["1", "2", "3"], ["4"]], [["1"], ["2", "3", "4"]], [["1", "2"], ["3"], ["4"]]])
def test_rows_of_other_lengths_are_declined(rows):
    assert by_digits(lines_of(rows)._replace(columns=2, wanted=[0, 1])) is None


NAMES = st.text('019aΩ -."', max_size=4) | st.integers(1, 10**17).map(str)


@settings(max_examples=200)
@given(st.lists(st.tuples(PLAIN, NAMES, PLAIN), min_size=1, max_size=5), st.booleans())
def test_named_rows_are_declined_or_read_as_pandas_reads_them(rows, last_break):
    lines = lines_of(rows, wanted=[0, 2])
    lines = lines if last_break else lines._replace(data=lines.data[:-1])
    with mock.patch.object(bulk, "_PIECE", 30):
        found = by_digits(lines, 1)
    is_plain = all(0 < len(name.encode()) < 16 and not {" ", '"'} & set(name) for _, name, _ in rows)
    assert (found is not None) == is_plain
    if found:
        expected = by_pandas(lines, 1)
        assert [column.tolist() for column in found.columns] == [column.tolist() for column in expected.columns]
        assert (found.distinct, found.numbered) == (expected.distinct, expected.numbered)


def test_a_long_plain_sheet_is_judged_without_pandas(tmp_path):
    (tmp_path / "part.toml").write_text(part_text())
    (tmp_path / "lot.csv").write_text(sheet(F1=forces(3000)))
    code = (
        "import springqc, sys\n"
        "print(springqc.inspect(springqc.load_part('part.toml'), 'lot.csv', 5000).springs, 'pandas' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=tmp_path)
    assert done.stdout.split() == ["3000", "False"]


@pytest.mark.parametrize("last", ["S-500", "S-7", "Ω-500", "", "a very long name of the last spring"])
def test_pieces_are_put_together_with_their_ids(monkeypatch, last):
    monkeypatch.setattr(bulk, "_PIECE", 300)
    rows = [[f"S-{i}" if i < 500 else last, f"{i}.5" if i % 50 else "", "x"] for i in range(1, 501)]
    (ids, values, texts), distinct, _ = by_pandas(lines_of(rows, wanted=[1]), 0)
    assert (ids.tolist(), set(texts), distinct) == ([row[0] for row in rows], {"x"}, last != "S-7" and len(last) < 16)
    np.testing.assert_array_equal(values, [float(row[1] or "nan") for row in rows])


@given(st.lists(st.text("019a -.:/", max_size=4) | st.integers(1, 10**14).map(str), min_size=1, max_size=4))
def test_ids_count_as_numbered_only_if_each_is_a_plain_number(ids):
    read = by_pandas(lines_of([[name, "1"] for name in ids], wanted=[1]), 0)
    assert read.numbered == all(name.isdigit() and name[0] != "0" for name in read.columns[0])


@pytest.mark.parametrize(
    "odd", ["", "900,20000", "900,12..5", "7,13000", "07,13000", "900,13000,1", "900", "\nMean,13450"]
)
def test_a_long_sheet_is_judged_as_it_would_be_cell_by_cell(monkeypatch, odd):
    monkeypatch.setattr(bulk, "_PIECE", 1000)
    text = "id,F1\n" + "".join(f"{i},{13000 + i * 37 % 900}.5\n" for i in range(1, 900)) + odd

    def outcome():
        try:
            return springqc.inspect(part(), file(text), 5000).to_dict()
        except springqc.InputError as error:
            return str(error)

    quick = outcome()
    monkeypatch.setattr("springqc.measurements.formats.text.TextGrid.numbers", lambda *_: None)
    assert quick == outcome()


def test_curves_that_helpers_read_are_judged_as_any_other(cli):
    Path("part.toml").write_text(part_text("R = {}", "plan = { n = 20, ac = 0 }"))
    for i in range(20):
        travel, force = made_curve(rate=210 + i, points=300, cycles=0, glitches=0, seed=i)
        force[200:] = 400 if i == 17 else force[200:]
        header = "Travel (mm),Load" if i == 15 else "Travel (mm),Force (N)"
        Path(f"s{i:02}.csv").write_text(curve_text(travel, force, header))
    Path("s19.csv").write_bytes(Path("s02.csv").read_bytes())
    command = ["check", "part.toml", "s*.csv", "--lot-size", "200", "--json"]
    shared = subprocess.run([sys.executable, "-m", "springqc", *command], capture_output=True, stdin=subprocess.DEVNULL)
    alone = cli(*command).json
    assert json.loads(shared.stdout) == alone
    assert (alone["verdict"], list(alone["faults"]), "copy" in [x["kind"] for x in alone["doubts"]]) == (
        "reject",
        ["s17"],
        True,
    )


@pytest.mark.skipif(sys.platform != "linux", reason="helpers are forked only on Linux")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_share_of_a_helper_that_fails_is_left_to_the_caller(monkeypatch):
    monkeypatch.setattr(cores, "CORES", 3)
    monkeypatch.setattr(cores, "_may_fork", True)
    with cores.done_ahead(lambda n: 1 / (n - 12), range(29)) as ahead:
        assert list(ahead) == [None] * 20 + [1 / (n - 12) for n in range(20, 29)]


@pytest.mark.skipif(sys.platform != "linux", reason="helpers are forked only on Linux")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_helpers_work_on_a_python_without_memfd_create(monkeypatch):
    monkeypatch.delattr("os.memfd_create", raising=False)
    monkeypatch.setattr(cores, "CORES", 2)
    monkeypatch.setattr(cores, "_may_fork", True)
    with cores.done_ahead(lambda n: -n, range(16)) as ahead:
        assert list(ahead) == [None] * 8 + [-8, -9, -10, -11, -12, -13, -14, -15]
