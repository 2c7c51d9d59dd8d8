"""Every route of the API that writes, sent twice: one after the other, and to two servers at the same moment."""

import os
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import count
from pathlib import Path

import httpx
import pytest
import sqlalchemy as sa

from springqc import parse_part
from springqc.measurements.provenance import today
from springqc.records import accounts, instruments, parts, repeats
from springqc.records.database import Database, RecordsError
from springqc.records.schema import keyed_requests, metadata
from springqc.web import repeating
from springqc.web.app import create_app
from tests.documents import pdf
from tests.making import forces, of_its_own, part, part_text, recorded, sheet
from tests.springqc.web.conftest import running
from tests.springqc.web.test_stored_forms import FORM

SIGNED = {"by": "QM", "reason": "why"}
TESTED = part_text('F1 = { length = 310 }\npaint = { per = "lot", min = 80, unit = "µm" }').replace("HS-1", "HS-2")


@dataclass
class Sent:
    path: str
    data: dict = field(default_factory=dict)
    files: dict | None = None
    headers: dict = field(default_factory=dict)

    def to(self, server, key=None, **headers):
        headers |= {"Idempotency-Key": key} if key else {}
        return server.post(self.path, data=SIGNED | self.data, files=self.files, headers=self.headers | headers)


@dataclass
class Works:
    """Makes what a request needs. `name` is new for each request, and names its lot, heat or customer."""

    server: httpx.Client
    database: Database
    name: str
    witness: dict

    def did(self, sent):
        return sent.to(self.server).raise_for_status().json()

    def readings(self, total=50, bad=(), salt=""):
        return {"file": ("lot.csv", sheet(F1=of_its_own(self.name + salt, forces(total, bad))))}

    def new_lot(self, files=None, **more):
        # A supplier of its own keeps each lot under normal inspection.
        names = {"part_number": "HS-1", "lot": self.name, "lot_size": 200, "supplier": f"Mill {self.name} Ltd"}
        return Sent("/api/lots", names | more, files)

    def step(self, step, bad=(), files=None, **data):
        number = self.did(self.new_lot(self.readings(bad=bad)))["record"]["id"]
        return Sent(f"/api/lots/{number}/{step}", data, files)

    def after(self, first, step, **data):
        self.did(first)
        return Sent(f"{first.path.rpartition('/')[0]}/{step}", data)

    def heat(self, path=""):
        return Sent(f"/api/heat{path}", {"heat": self.name, "mill": "North"})

    def result(self):
        test = {"name": "paint", "value": "95", "report": self.name, "on": str(today())}
        return Sent("/api/results", {"part": "HS-2", "lot": self.name, **test})

    def attachment(self):
        return Sent("/api/attachments", {"part": "HS-1"}, {"file": ("mill.pdf", pdf(self.name))})

    def form(self):
        return Sent("/api/forms", files={"file": ("f.toml", FORM.toml().replace("Collaudo", self.name))})

    def calibration(self):
        instruments.enter(self.database, self.name, {}, "QM")
        return Sent("/api/instruments/calibration", {"name": self.name, "day": str(today()), "failed": True})

    def reexamination(self):
        self.did(self.new_lot(self.readings(bad=[1, 2])))
        return self.new_lot(self.readings(80, salt="again"), reexamined_by="QC")

    def drawing(self):
        return Sent("/api/parts", files={"file": ("part.toml", part_text().replace("HS-1", self.name))})

    def register(self):
        header = "part,lot,lot size,measured on,id,F1\n"
        values = enumerate(of_its_own(self.name, forces(50)), 1)
        text = header + "".join(f"HS-1,{self.name},200,2025-02-15,{i},{force}\n" for i, force in values)
        return Sent("/api/past-lots", files={"file": ("register.csv", text)})

    def offer(self):
        return self.step("offer", witness="Witness")

    def answer(self, step):
        number = self.did(self.offer())["id"]
        seen = self.server.get(f"/api/witness/lots/{number}", headers=self.witness).json()["version"]
        return Sent(f"/api/witness/lots/{number}/{step}", {"seen": seen, "remark": "seen"}, headers=self.witness)

    def delivery(self, **more):
        return self.step("certificates", approver="QM", quantity=20, delivery_note=self.name, **more)


@dataclass
class Deed:
    route: str
    make: Callable[[Works], Sent]
    #: Whether a second such request could be meant as a second deed, so that only a key tells a repeat.
    needs_a_key: bool = False


BAD = [1, 2]
DEEDS = {
    "open": Deed("/api/lots", lambda w: w.new_lot(heat="H-1")),
    "record": Deed("/api/lots", lambda w: w.new_lot(w.readings())),
    "record incomplete": Deed("/api/lots", lambda w: w.new_lot(w.readings(20))),
    "re-examine": Deed("/api/lots", Works.reexamination),
    "hold": Deed("/api/lots/{id}/hold", lambda w: w.step("hold")),
    "release": Deed("/api/lots/{id}/release", lambda w: w.after(w.step("hold"), "release")),
    "scrap 5": Deed("/api/lots/{id}/dispose", lambda w: w.step("dispose", how="scrap", quantity=5), needs_a_key=True),
    "scrap": Deed("/api/lots/{id}/dispose", lambda w: w.step("dispose", how="scrap")),
    "rework": Deed("/api/lots/{id}/dispose", lambda w: w.step("dispose", BAD, how="rework")),
    "sort": Deed("/api/lots/{id}/dispose", lambda w: w.step("dispose", BAD, w.readings(200, BAD), how="sort")),
    "concede": Deed("/api/lots/{id}/dispose", lambda w: w.step("dispose", BAD, how="concession", reference="C-1")),
    "return": Deed("/api/lots/{id}/dispose", lambda w: w.step("dispose", how="return", reference="R-1")),
    "take back": Deed(
        "/api/lots/{id}/dispose", lambda w: w.after(w.delivery(), "dispose", how="take-back", delivery_note=w.name)
    ),
    "correct": Deed(
        "/api/lots/{id}/correct", lambda w: w.step("correct", spring="1", name="F1", value=f"13{w.name[1:]}")
    ),
    "amend": Deed("/api/lots/{id}/amend", lambda w: w.step("amend", order="PO-2")),
    "certify": Deed("/api/lots/{id}/certificates", Works.delivery),
    "correct a certificate": Deed(
        "/api/lots/{id}/certificates",
        lambda w: w.after(
            w.step("certificates", approver="QM"), "certificates", approver="QM", correction="a slip", remark="new"
        ),
    ),
    "offer": Deed("/api/lots/{id}/offer", Works.offer),
    "end an offer": Deed(
        "/api/lots/{id}/offer/take-back", lambda w: w.after(w.offer(), "offer/take-back", witness="Witness")
    ),
    "confirm": Deed("/api/witness/lots/{number}/confirm", lambda w: w.answer("confirm")),
    "decline": Deed("/api/witness/lots/{number}/decline", lambda w: w.answer("decline")),
    "add a part": Deed("/api/parts", Works.drawing),
    "copy a part": Deed("/api/parts/copy", lambda w: Sent("/api/parts/copy", {"part": "HS-1", "new_part": w.name})),
    "import": Deed("/api/past-lots", Works.register),
    "enter a heat": Deed("/api/heat", Works.heat),
    "hold a heat": Deed("/api/heat/hold", lambda w: w.heat("/hold"), needs_a_key=True),
    "release a heat": Deed("/api/heat/release", lambda w: w.after(w.heat("/hold"), "release", heat=w.name)),
    "enter a result": Deed("/api/results", Works.result),
    "void a result": Deed(
        "/api/results/{id}/void", lambda w: Sent(f"/api/results/{w.did(w.result())['result']['id']}/void")
    ),
    "calibrate": Deed("/api/instruments/calibration", Works.calibration),
    "add a form": Deed("/api/forms", Works.form),
    "retire a form": Deed("/api/forms/{id}/retire", lambda w: Sent(f"/api/forms/{w.did(w.form())['id']}/retire")),
    "enter a customer": Deed("/api/customer", lambda w: Sent("/api/customer", {"name": w.name, "language": "de"})),
    "attach": Deed("/api/attachments", Works.attachment),
    "withdraw": Deed(
        "/api/attachments/{id}/withdraw", lambda w: Sent(f"/api/attachments/{w.did(w.attachment())['id']}/withdraw")
    ),
}
WRITES_NOTHING = {"/api/check"}

_COUNTS = sa.select(*(sa.select(sa.func.count()).select_from(x).label(x.name) for x in metadata.sorted_tables))


def rows(database):
    """How many rows each table has, but for the keys themselves."""
    with database.reading() as connection:
        return Counter(connection.execute(_COUNTS).one()._asdict() | {keyed_requests.name: 0})


def client(url):
    return httpx.Client(base_url=url, trust_env=False, verify=False, timeout=60)


def bearer(database, name, role, **more):
    accounts.set_account(database, name, role, "correct horse", **more)
    return {"authorization": f"Bearer {accounts.new_token(database, name, 'api')}"}


def at_the_same_moment(sent, servers, key):
    start = threading.Barrier(len(servers))

    def send(server):
        start.wait()
        return sent.to(server, key)

    with ThreadPoolExecutor(len(servers)) as pool:
        return list(pool.map(send, servers))


def test_no_route_that_writes_is_left_out():
    with Database() as database:
        paths = create_app(database).openapi()["paths"]
    writing = {path for path, methods in paths.items() if set(methods) - {"get"}}
    assert writing == {deed.route for deed in DEEDS.values()} | WRITES_NOTHING


def test_each_request_that_is_sent_twice_does_its_work_once(postgres, monkeypatch, serve):
    monkeypatch.setenv("SPRINGQC_DB", postgres)
    Path(os.environ["SPRINGQC_COMPANY"]).write_text('name = "Example Springs"')
    servers = [client(serve()), client(serve())]
    names = (f"N{number}" for number in count(100))
    with Database() as database:
        own = bearer(database, "ERP", "admin")
        witness = bearer(database, "Witness", "witness", organisation="Example Rail")
        for server in servers:
            server.headers.update(own)
        parts.save(database, part(), "QM")
        parts.save(database, parse_part(TESTED), "QM")
        for title, deed in DEEDS.items():
            # One after the other, which also shows what the work is.
            sent = deed.make(Works(servers[0], database, name := next(names), witness))
            before = rows(database)
            first = sent.to(servers[0], name)
            once = rows(database)
            work = once - before
            assert (first.status_code, bool(work)) == (200, True), (title, first.text)
            again = sent.to(servers[1], name)
            assert (again.status_code, again.content, rows(database)) == (200, first.content, once), title
            assert sent.to(servers[1]).status_code in (200, 409, 422), title
            assert (rows(database) != once) == deed.needs_a_key, title

            sent = deed.make(Works(servers[0], database, name := next(names), witness))
            before = rows(database)
            replies = at_the_same_moment(sent, servers, name if deed.needs_a_key else None)
            assert rows(database) - before == work, title
            assert sorted(reply.status_code for reply in replies) in ([200, 200], [200, 409]), title
            if deed.needs_a_key:
                assert replies[0].content == replies[1].content, title


SCRAP = Sent("/api/lots/1/dispose", {"how": "scrap", "quantity": 5})


def scrapped(server, **headers):
    return server.get("/api/lots/1/life", headers=headers).json()["scrapped"]


def code_of(reply):
    return reply.status_code, reply.json()["messages"][0]["code"]


@pytest.fixture
def server(serve):
    with Database() as database:
        recorded(database, "L1")
    return client(serve())


def test_a_key_outlasts_a_restart_and_is_its_accounts_own():
    with Database() as database:
        recorded(database, "L1")
        erp = bearer(database, "erp", "admin")
        mes = bearer(database, "mes", "admin")
    with running() as url:
        first = SCRAP.to(client(url), "k", **erp)
    with running() as url:
        server = client(url)
        again = SCRAP.to(server, "k", **erp)
        assert (again.json(), again.headers["idempotent-replayed"]) == (first.json(), "true")
        assert "idempotent-replayed" not in first.headers
        assert (SCRAP.to(server, "k").status_code, scrapped(server, **erp)) == (401, 5)
        assert SCRAP.to(server, "k", **mes).json()["scrapped"] == 10


def test_a_key_is_refused_for_another_request(server):
    attach = Sent("/api/attachments", {"part": "HS-1"}, {"file": ("mill.pdf", pdf("one"))})
    assert [SCRAP.to(server, "k").status_code, attach.to(server, "file").status_code] == [200, 200]
    others = [
        Sent(SCRAP.path, SCRAP.data | {"quantity": 6}).to(server, "k"),
        Sent("/api/lots/1/hold", SCRAP.data).to(server, "k"),
        Sent(attach.path, attach.data, {"file": ("mill.pdf", pdf("two"))}).to(server, "file"),
    ]
    assert [code_of(reply) for reply in others] == [(422, "request.key-reused")] * 3
    assert code_of(SCRAP.to(server, "k" * 256)) == (422, "request.bad-key")
    assert scrapped(server) == 5


def test_a_refused_request_leaves_its_key_free(server):
    slip = {"spring": "1", "name": "F1", "value": "131000"}
    assert Sent("/api/lots/1/correct", slip).to(server, "k").json()["doubts"]
    assert Sent(SCRAP.path, SCRAP.data | {"quantity": 201}).to(server, "k").status_code == 409
    assert SCRAP.to(server, "k").json()["scrapped"] == 5


def test_work_whose_reply_was_lost_is_not_done_again(server, monkeypatch):
    def fail(*_):
        raise RecordsError("the database went away")

    monkeypatch.setattr(repeating, "WAIT_SECONDS", 0.1)
    with monkeypatch.context() as patched:
        patched.setattr(repeats.Attempt, "keep", fail)
        assert SCRAP.to(server, "k").status_code == 200
    assert (code_of(SCRAP.to(server, "k")), scrapped(server)) == ((409, "request.no-reply-yet"), 5)


def test_old_keys_are_forgotten(server, monkeypatch):
    SCRAP.to(server, "old")
    monkeypatch.setattr(repeats, "KEPT_FOR", timedelta(minutes=-1))
    SCRAP.to(server, "new")
    with Database() as database, database.reading() as connection:
        assert connection.scalars(sa.select(keyed_requests.c.key)).all() == ["new"]
