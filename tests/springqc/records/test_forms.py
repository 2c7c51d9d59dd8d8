"""The forms that the whole works shares."""

import pytest

import springqc
from springqc.base.errors import InputError, RefusedError
from springqc.library import forms
from springqc.measurements.forms.files import parse_form
from springqc.measurements.forms.model import Column, Form
from springqc.measurements.forms.shelf import Marks
from springqc.records.backup import backup, opened_backup, restore
from springqc.records.database import Database

FORCE = Column(header="Carico", holds="reading", characteristic="F1", unit="N")
STATUS = Column(header="Esito", holds="status", good=["Conforme"])
FORM = Form(name="Collaudo", confirmed_by="Anna", texts=["Rapporto 检验"], columns=[FORCE, STATUS])


def changed(**entries):
    return FORM.model_copy(update=entries)


def names(database):
    return [(stored.name, stored.revision) for stored in forms.listed(database)]


def test_a_form_that_only_adds_is_a_revision_and_the_same_again_is_nothing(database):
    first = forms.store(database, FORM, "Bo")
    assert (first.form, first.by) == (FORM, "Bo")
    assert forms.store(database, changed(confirmed_by="Cy", name=" collaudo"), "Cy") == first
    wider = changed(columns=[FORCE, STATUS.model_copy(update={"good": ["Conforme", "Buono"]})])
    assert forms.store(database, wider, "Cy").number == first.number
    assert [shelved.form for shelved in forms.shelf(database)] == [wider]
    assert [stored.by for stored in forms.revisions(database, first.number)] == ["Bo", "Cy"]


@pytest.mark.parametrize("other", [
    changed(texts=["Altro"]),
    changed(decimal=","),
    changed(columns=[FORCE.model_copy(update={"unit": "kN"}), STATUS]),
    changed(columns=[FORCE, STATUS.model_copy(update={"good": ["Buono"]})]),
    changed(columns=[FORCE, STATUS, Column(header="Altezza", holds="reading", characteristic="L0")]),
])  # fmt: skip
def test_another_form_of_the_same_name_replaces_nothing(other):
    with Database() as database:
        forms.store(database, FORM, "Bo")
        forms.store(database, other, "Bo")
        forms.store(database, other, "Bo")
        assert names(database) == [("Collaudo", 1), ("Collaudo (2)", 1)]
        assert forms.shelf(database)[0].form == FORM


def test_a_form_that_was_taught_replaces_only_the_revision_it_was_taught_from():
    with Database() as database:
        forms.store(database, FORM, "Bo")
        forms.store(database, changed(texts=["One"]), "Bo", extends=FORM)
        forms.store(database, changed(texts=["Two"]), "Cy", extends=FORM)
        assert names(database) == [("Collaudo", 2), ("Collaudo (2)", 1)]


def test_an_edit_or_a_retirement_of_a_stale_revision_is_refused(database):
    number = forms.store(database, FORM, "Bo").number
    forms.store(database, changed(name="Other"), "Bo")
    edited = forms.edit(database, number, changed(name="Finale"), "Cy", revision=1)
    assert (edited.name, edited.revision, edited.form.confirmed_by) == ("Finale", 2, "Cy")
    with pytest.raises(RefusedError, match="Cy has changed"):
        forms.edit(database, number, FORM, "Di", revision=1)
    with pytest.raises(RefusedError, match="Cy has changed"):
        forms.retire(database, number, "Di", revision=1)
    with pytest.raises(RefusedError, match="another form is named"):
        forms.edit(database, number, changed(name="other"), "Di", revision=2)
    forms.retire(database, number, "Di", revision=2)
    with pytest.raises(RefusedError, match="Di has retired"):
        forms.edit(database, number, FORM, "Cy", revision=3)
    assert names(database) == [("Other", 1)]


def test_a_form_that_could_not_be_read_back_is_not_stored():
    with Database() as database:
        for form in (changed(confirmed_by=""), changed(columns=[]), changed(columns=[FORCE, FORCE])):
            with pytest.raises(InputError):
                forms.store(database, form, "Bo")
        assert forms.listed(database, retired=True) == []


def test_the_shelf_parses_no_form_and_follows_another_process(database):
    with Database() as other:
        number = forms.store(other, FORM, "Bo").number
        parse_form.cache_clear()
        shelf = forms.shelf(database)
        assert ([shelved.marks for shelved in shelf], parse_form.cache_info().misses) == ([Marks.of(FORM)], 0)
        assert forms.shelf(database) is shelf
        forms.retire(other, number, "Bo")
        assert forms.shelf(database) == ()


def test_a_backup_carries_the_forms(database, tmp_path):
    forms.retire(database, forms.store(database, FORM, "Bo").number, "Cy")
    forms.store(database, FORM, "Di")
    backup(database, tmp_path / "backup.db")
    with Database(str(tmp_path / "new.db")) as new, opened_backup(tmp_path / "backup.db") as copy:
        restore(new, copy)
        assert forms.listed(new, retired=True) == forms.listed(database, retired=True)
        assert [shelved.form for shelved in forms.shelf(new)] == [FORM]


def test_a_program_adds_lists_and_retires_forms():
    with springqc.Records(create=True) as records:
        assert [records.add_form(FORM)] == records.forms()
        assert records.retire_form("collaudo", by="Bo").retired
        with pytest.raises(InputError, match="no form named"):
            records.retire_form("Collaudo", by="Bo")
