"""The key `form` of a part file."""

from contextlib import closing
from datetime import date
from pathlib import Path

import pytest

import springqc
from springqc.base.errors import InputError
from springqc.measurements.forms.files import parse_form
from springqc.measurements.forms.model import Column, Form
from springqc.rig.procedure import Procedure
from springqc.web import part_form
from tests.making import forces, part, part_text, recorded, sheet

FORM = Form(
    name="Collaudo «finale»",
    confirmed_by="QC",
    confirmed_on=date(2026, 3, 31),
    texts=['Molle "Alfa"\r\nS.p.A.', "合格"],
    columns=[Column(header="id", holds="id"), Column(header="F1", holds="reading", characteristic="F1")],
    answers={"Carico a 310.5": "kgf"},
)
NAMING = 'form = "final.toml"\n' + part_text()


@pytest.fixture
def with_form(tmp_path):
    (tmp_path / "final.toml").write_text(FORM.toml(), encoding="utf-8")
    (tmp_path / "part.toml").write_text(NAMING)
    return springqc.load_part(tmp_path / "part.toml")


def test_the_form_is_found_beside_the_part_file_and_stays_in_its_text(with_form, tmp_path):
    (tmp_path / "final.toml").unlink()
    assert parse_form(with_form.form_copy) == FORM
    assert parse_form(springqc.parse_part(with_form.text).form_copy) == FORM
    assert part().form_copy is None


def test_a_form_changes_no_drawing(with_form):
    assert with_form.subject == part().subject
    assert with_form.demands == part().demands


def test_the_same_readings_are_known_again_once_the_part_has_a_form(with_form, database):
    first = recorded(database, "L1", sheet(F1=forces(5)))
    again = recorded(database, "L1", sheet(F1=forces(5)), drawing=with_form)
    assert again.record.id == first.record.id


def test_measuring_is_resumed_once_the_part_has_a_form(with_form, tmp_path):
    with closing(Procedure(part(), 200, tmp_path / "lot.csv")) as begun:
        begun.take(1, {"F1": 13000})
    with closing(Procedure(with_form, 200, tmp_path / "lot.csv")) as resumed:
        assert resumed.result.characteristics["F1"].count == 1


def test_the_form_survives_the_pages_part_form(with_form):
    values, rows = part_form.values_of(with_form.text)
    fields = values | {f"row1.{key}": text for key, text in rows[0].items()}
    text, faults = part_form.text_of(fields | {"base": with_form.text.replace("\n", "\r\n"), "revision": "B"})
    edited = springqc.parse_part(text)
    assert (faults, edited.revision) == ([], "B")
    assert parse_form(edited.form_copy) == FORM


def test_an_upload_cannot_name_a_file_on_the_server(with_form, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("final.toml", (tmp_path / "final.toml").as_posix()):
        with pytest.raises(InputError, match=r"part\.toml, form: .* did not come with the part file; remove this line"):
            springqc.parse_part(NAMING.replace("final.toml", name), "part.toml")


@pytest.mark.parametrize(
    ("text", "form", "said"),
    [
        (NAMING, None, 'part.toml, form: the TOML file "final.toml" is not found'),
        (NAMING, "name = Collaudo", "final.toml: the file is not valid TOML"),
        (NAMING, "# lost", "final.toml: the file is empty"),
        ('form = ""\n' + part_text(), None, "part.toml, form: it must not be empty"),
        ("form = true\n" + part_text(), None, "it must be text"),
        (part_text(more='[form_copy]\nname = "A"'), None, "give both"),
    ],
)
def test_a_form_that_cannot_be_had_is_an_error(cli, text, form, said):
    Path("part.toml").write_text(text)
    if form:
        Path("final.toml").write_text(form)
    run = cli("limits", "part.toml")
    assert run.code == 2
    assert said in run.err
