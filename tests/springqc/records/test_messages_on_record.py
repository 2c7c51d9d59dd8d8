"""What the records say keeps its code, names no option in the page, and leaves users' words alone."""

import json
import re

import pytest
import sqlalchemy as sa

from springqc import RefusedError
from springqc.base.messages import Message
from springqc.base.old_sentences import coded, coded_event
from springqc.documents.lots import happened, state_banner
from springqc.documents.verdict import banner
from springqc.records import due
from springqc.records.database import Database, NoRecordsError, RecordsError
from springqc.records.lots import holding, moving, steps
from springqc.records.lots.life import Life
from springqc.records.schema import events
from tests.making import forces, recorded

L1 = steps.LotName("HS-1", "L1")
OWN_WORDS = "13100 (correct) not 13900; as it was drawn, declare that with --first"


def names_an_option(text):
    return bool(re.search(r"--[a-z]|`|SPRINGQC_|dispose", text))


@pytest.mark.parametrize(("bad", "state"), [((), "accepted"), ((1, 2), "rejected")])
@pytest.mark.parametrize("then", [None, "held", "scrapped"])
def test_discarded_readings_join_the_history_and_change_no_state(database, bad, state, then):
    recorded(database, "L1", forces(50, bad))
    if then:
        {"held": holding.hold, "scrapped": moving.scrap}[then](database, L1, "QM", "a crack")
    before = steps.lot(database, L1)
    reason = Message("test.discarded", "Readings were discarded: {why}", why="wrong bin")
    with database.writing() as connection:
        Life.named(connection, "HS-1", "L1").take("discard", "QC", reason, springs=3)
    after = steps.lot(database, L1)
    event = after.events[-1]
    assert (after.state, after.reason, after.next) == (then or state, before.reason, before.next)
    assert (happened(event), event.by, event.details) == ("readings discarded", "QC", {"springs": 3})
    assert (event.reason.code, event.reason.arguments) == ("test.discarded", {"why": "wrong bin"})
    assert after.to_dict()["events"][-1]["reason"] == "Readings were discarded: wrong bin"


def test_a_stored_message_counts_only_for_the_sentence_that_it_spells(database):
    recorded(database, "L1")
    moving.scrap(database, L1, "QM")
    with database.writing() as connection:
        connection.execute(events.update().where(events.c.kind == "scrap").values(reason="Rust."))
    assert steps.lot(database, L1).events[-1].reason.worded("page") == "Rust."


def test_a_lots_reason_events_and_refusals_name_options_only_in_a_terminal(database):
    result = recorded(database, "L1", forces(60, [1, 55]))
    lot = steps.lot(database, L1)
    with pytest.raises(RefusedError) as refused:
        steps.rework(database, L1, "QM")
    for message in (banner(result).lines[0], state_banner(lot).lines[0], lot.events[0].reason, *refused.value.faults):
        assert "declare that with --first" in message
        assert "tick the box" in message.worded("page")
        assert not names_an_option(message.worded("page"))


def test_users_words_are_the_same_in_the_page(database):
    recorded(database, "L1")
    holding.hold(database, L1, "QM", OWN_WORDS)
    lot = steps.lot(database, L1)
    with pytest.raises(RefusedError) as refused:
        steps.rework(database, L1, "QM")
    assert lot.events[-1].reason.worded("page") == OWN_WORDS
    assert lot.reason.worded("page") == f"{OWN_WORDS} (QM)."
    assert f"{OWN_WORDS} (QM). It can be released, " in refused.value.faults[0].worded("page")
    assert coded_event("hold", OWN_WORDS).worded("page") == OWN_WORDS


def test_only_a_special_severity_is_explained(database):
    first = recorded(database, "L1", forces(50, [1, 2]))
    recorded(database, "L2", forces(50, [3, 4]))
    tightened = recorded(database, "L3")
    overridden = recorded(database, "L4", severity="normal", by="QM")
    assert due.reasons_for(first.notes) == []
    assert due.reasons_for(tightened.notes) == [
        "Severity of major: tightened, by the lot history: 2 lots were not accepted within 5 in a row."
    ]
    assert due.laxer_than_due(overridden) == [
        "Class major had normal inspection, set by QM, where tightened inspection was due."
    ]
    for result in (first, tightened, overridden):
        (note,) = due.as_begun(result)[1]
        assert (coded(str(note)).code, coded(str(note)).arguments) == (note.code, note.arguments)


@pytest.mark.parametrize("sentence", [
    "Class major: 1 nonconforming in the sample of 50, but 1 more beyond it would reach Re 2. If the first rows are "
    "the sample as it was drawn, declare that with --first. " * 2,
    "free length is not measured: no column was found for it (--column free length=HEADER names one).",
    "F1 is not read: the curve has no absolute length; give --start-length.",
    '"Load" states no unit and was taken as N; --force-unit sets another.',
    '"Way" states no unit and was taken as mm; --travel-unit sets another.',
    "lot.csv is not UTF-8 and was read as cp1252; --encoding sets another.",
    'lot.xlsx, sheet "Old" was left out by --sheet.',
    "A re-examination needs a new sample; a typing slip is put right with `correct`.",
])  # fmt: skip
def test_old_sentences_keep_their_words_and_name_no_option_in_the_page(sentence):
    assert coded(sentence) == sentence
    assert not names_an_option(coded(sentence).worded("page"))


@pytest.mark.parametrize(("sentence", "code"), [
    ("Changed: F1 of spring 3 was typed as 20000 by QC, and then changed to 13000.", "reading.changed"),
    ('Changed: lot.csv, row 4, column 2 has "12..5", and QC put 12.5 in its place.', "reading.changed"),
    ("Changed: rig.csv has no header.", "text"),
    ("Retaken: spring 3, F1 120\n(not seated)", "reading.retaken"),
    ("Outside the scope of IS 7906-5: a lot of 6000. Used as agreed: letter of 3 May.", "scope.agreed"),
])  # fmt: skip
def test_old_notes_that_a_certificate_carries_get_their_codes(sentence, code):
    assert coded(sentence).code == code


def test_an_old_sentence_keeps_a_files_name_that_looks_like_an_option():
    assert coded("a--sheet.csv was left out by --sheet.").worded("page").startswith("a--sheet.csv was left out by “")


def test_the_page_shows_nothing_of_where_the_records_are(tmp_path):
    (tmp_path / "text.db").write_text("no database " * 100)
    with Database(str(tmp_path / "other.db")) as other, other.writing() as connection:
        connection.execute(sa.text("DELETE FROM alembic_version"))
    for name, create in (("text.db", True), ("other.db", True), ("none.db", False), ("text.db/below.db", True)):
        with pytest.raises((RecordsError, NoRecordsError)) as raised:
            Database(str(tmp_path / name), create)
        (fault,) = raised.value.faults
        assert fault.startswith(f"{tmp_path / name}: ")
        assert not names_an_option(fault.worded("page"))
        assert ".db" not in fault.worded("page")


def test_the_released_keys_of_an_event_hold_no_message(database):
    recorded(database, "L1")
    event = json.loads(moving.scrap(database, L1, "QM").model_dump_json())["events"][-1]
    assert (event["reason"], event["details"]) == ("The lot is scrapped.", {})
    assert [message["code"] for message in event["messages"]] == ["event.scrap"]
