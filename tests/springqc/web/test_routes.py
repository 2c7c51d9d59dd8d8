import io
import mimetypes
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import pytest
from fastapi.routing import iter_route_contexts

from springqc.records import accounts, parts
from springqc.records.database import Database
from springqc.web import part_form
from springqc.web.app import create_app
from tests.making import FIXTURES, forces, of_its_own, part, part_text, pdf_pages, recorded, sheet

PASSWORD = "correct horse"
ROLES = ("nobody", "inspector", "approver", "admin")
# Every other route is an inspector's, but for a witness's own. test_witness.py tries that role.
NEEDS = {
    "nobody": ["GET /login", "POST /login", "GET /verify", "POST /verify"],
    "approver": [
        *(
            "POST /example",
            "GET /parts/new",
            "GET /parts/{id}/edit",
            "GET /parts/{id}/copy",
            "GET /parts/master",
            "GET /parts/master/progress",
            "POST /parts/master",
            "POST /api/parts",
            "POST /api/parts/copy",
            "POST /instruments",
            "POST /instruments/calibration",
            "POST /instruments/withdrawal",
            "POST /search/release",
            "POST /search/heat/release",
            "POST /api/heat/release",
            "POST /results/void",
            "POST /api/results/{id}/void",
            "POST /customers",
            "GET /past-lots",
            "POST /past-lots",
            "GET /past-lots/progress",
            "POST /api/past-lots",
            "POST /api/customer",
            "POST /attachments/withdrawal",
            "POST /api/attachments/{id}/withdraw",
            "POST /api/instruments/calibration",
        ),
        *(f"POST /parts{rest}" for rest in ("", "/preview", "/import", "/{id}/decide")),
        *(f"POST /lots/{{id}}/{step}" for step in ("void", "certificate", "release", "dispose", "correct", "amend")),
        *(f"POST /api/lots/{{id}}/{step}" for step in ("certificates", "release", "dispose", "correct", "amend")),
        *(f"POST {api}/lots/{{id}}/offer{rest}" for api in ("", "/api") for rest in ("", "/take-back")),
        *(f"POST /forms{rest}" for rest in ("", "/{id}/edit", "/{id}/retire")),
        *(f"POST /api/forms{rest}" for rest in ("", "/{id}/retire")),
    ],
    "admin": [
        "GET /stations",
        *(f"POST /stations{x}" for x in ("", "/try", "/remove")),
        "GET /settings/backup",
        *(f"POST /settings/{x}" for x in ("company", "accounts", "key", "tables")),
    ],
}


def client(url, name=None):
    session = httpx.Client(base_url=url, trust_env=False, timeout=60)
    session.get("/login", follow_redirects=True)
    session.headers["x-csrf-token"] = session.cookies["springqc_csrf"]
    if name:
        assert session.post("/login", data={"name": name, "password": PASSWORD}).status_code == 303
    return session


def every_route(database):
    """Ask the application for its routes. The two that end a token and the login come last."""
    found = iter_route_contexts(create_app(database).routes)
    routes = [(method, route.path) for route in found for method in route.methods or () if method != "HEAD"]
    return sorted(routes, key=lambda route: (route[1] == "/logout", route[1].endswith("/token")))


def post(url, route="/api/check", text=None, headers=None, **data):
    files = {"file": ("lot.csv", text or sheet(F1=forces(50)))} | (
        {} if "part_number" in data else {"part": ("p.toml", part_text())}
    )
    return httpx.post(
        url + route, files=files, data={"lot_size": 200} | data, headers=headers, trust_env=False, timeout=60
    )


@pytest.fixture
def staff():
    with Database() as database:
        for role in reversed(accounts.ROLES):
            accounts.set_account(database, role, role, PASSWORD)
        recorded(database, "L1")
        yield database


@pytest.mark.parametrize("role", ROLES)
def test_every_route_against_every_role(serve, staff, role):
    session = client(serve(), None if role == "nobody" else role)
    routes = every_route(staff)
    assert len(routes) > 40
    for method, path in routes:
        needs = next((name for name, listed in NEEDS.items() if f"{method} {path}" in listed), "inspector")
        status = session.request(
            method,
            re.sub(
                r"\{\w+\}", "1", path.replace("{kind}", "csv").replace("{tab}", "results").replace("{step}", "hold")
            ),
        ).status_code
        assert status < 500, path
        is_closed = path.startswith(("/witness", "/api/witness")) or ROLES.index(role) < ROLES.index(needs)
        assert (status in (401, 403)) == is_closed, (method, path, status)


def test_check_gives_the_json_of_the_command(serve, cli):
    url, text = serve(), sheet(F1=forces(50, [1, 2]))
    Path("p.toml").write_text(part_text())
    Path("lot.csv").write_text(text)
    answer = post(url, text=text)
    assert (answer.status_code, answer.json()) == (
        200,
        cli("check", "p.toml", "lot.csv", "--lot-size", 200, "--json").json,
    )
    bad = post(url, text="id,F1\n1,12..5\n")
    assert (bad.status_code, "row 2, column F1" in bad.json()["detail"]) == (422, True)
    assert [post(url, lot_size=size).status_code for size in ("x", 0, 5001)] == [422, 422, 409]
    assert post(url, text="id;X\n1;1,150\n", column="F1=X", decimal=",").json()["characteristics"]["F1"]["mean"] == 1.15
    assert "/api/check" in client(url).get("/openapi.json").json()["paths"]


def test_recording_and_fetching(serve, database):
    url = serve()
    session = client(url)
    number = post(url, "/api/lots", lot='a/"ü";\\').json()["record"]["id"]
    assert post(url, "/api/lots", sheet(F1=forces(51)), lot='a/"ü";\\', part_number="hs-1").status_code == 409
    assert [lot["verdict"] for lot in session.get("/api/lots?q=Ü").json()["lots"]] == ["accept"]
    assert session.get("/api/lots?q=%25").json()["lots"] == []
    report = session.get(f"/api/lots/{number}/report.pdf")
    assert report.headers["content-disposition"].startswith('attachment; filename="Report_HS-1_a______.pdf"; ')
    assert "LOT ACCEPTED" in pdf_pages(report.content)[0]
    session.post("/settings/company", data={"name": "Example Springs"})
    assert session.get(f"/api/lots/{number}/certificate.pdf").status_code == 404
    session.post(f"/lots/{number}/certificate", data={"approver": "QM"})
    assert "C-000001" in pdf_pages(session.get(f"/api/lots/{number}/certificate.pdf").content)[0]
    session.post(f"/lots/{number}/void", data={"reason": "wrong lot"})
    assert [
        session.get(path).status_code
        for path in (f"/api/lots/{number}/certificate.pdf", f"/api/lots/{10**30}", "/lots?since=&page=2")
    ] == [409, 404, 200]


def test_a_lots_life(serve, database):
    url = serve()
    session = client(url)
    session.post("/settings/company", data={"name": "Example Springs"})
    first = post(url, "/api/lots", sheet(F1=forces(50, [1, 2])), lot="L1", heat="H-88").json()["record"]["id"]

    def step(name, files=None, /, **data):
        return session.post(f"/api/lots/{first}/{name}", data={"by": "QM", "reason": "why"} | data, files=files)

    assert step("release").status_code == step("certificates", approver="QM").status_code == 409
    slip = {"spring": "1", "name": "F1", "value": "131000"}
    assert [doubt["kind"] for doubt in step("correct", **slip).json()["doubts"]] == ["scale"]
    assert step("correct", **slip | {"value": "19 kN"}).json()["corrections"][0]["new"] == 19000
    lot = step("dispose", {"file": ("all.csv", sheet(F1=forces(200, [1, 2, 99])))}, how="sort").json()
    assert (lot["state"], lot["good"], lot["events"][-1]["by"]) == ("accepted", 197, "QM")
    first = lot["inspection"]
    assert step("certificates", approver="QM", quantity=100, delivery_note="DN-1").json()["details"]["heat"] == "H-88"
    assert [step(name).json()["state"] for name in ("hold", "release")] == ["held", "accepted"]
    assert [x["balance"] for x in session.get("/api/find?text=dn-1").json()["lots"]] == [97]
    assert session.get("/api/lot?part=hs-1&lot=l1").json() == session.get(f"/api/lots/{first}/life").json()
    assert "ACCEPTED" in pdf_pages(session.get(f"/api/lots/{first}/label.pdf").content)[0]


def test_host_origin_and_csrf(serve):
    url = serve()
    assert post(url, headers={"host": "other.example"}).status_code == 400
    assert [post(url, headers={"origin": origin}).status_code for origin in ("http://other.example", "null", url)] == [
        403
    ] * 3
    session = client(url)
    assert "default-src 'none'" in session.get("/").headers["content-security-policy"]
    assert session.post("/example", headers={"origin": "http://other.example"}).status_code == 403
    assert session.post("/example", headers={"x-csrf-token": "guess"}).status_code == 403
    assert httpx.post(url + "/example", trust_env=False).status_code == 403
    assert session.post("/example", headers={"origin": url}).status_code == 303


def test_tokens(serve, staff, cli):
    url = serve()
    bearer = {"authorization": f"Bearer {cli('token', 'inspector').out.strip()}"}
    assert [post(url, headers=headers).status_code for headers in (None, {"authorization": "Bearer x"}, bearer)] == [
        401,
        401,
        200,
    ]
    assert post(url, "/api/lots", headers=bearer, lot="L2").status_code == 403
    assert post(url, "/api/lots", headers=bearer, lot="L2", part_number="HS-1").json()["record"]["by"] == "inspector"
    assert [cli("account", name, "--disable").code for name in ("inspector", "admin")] == [0, 2]
    assert post(url, headers=bearer).status_code == 401
    stored = Path("records.db").read_bytes()
    assert (b"$argon2id$" in stored, PASSWORD.encode() in stored) == (True, False)


def test_guessing_is_slowed_and_logging_out_ends_the_login(serve, staff):
    url = serve()
    guesser = client(url)
    assert [
        guesser.post("/login", data={"name": "admin", "password": guess}).status_code
        for guess in ["wrong"] * 5 + [PASSWORD]
    ] == [401] * 5 + [429]
    session = client(url, "approver")
    cookie = session.cookies["springqc_login"]
    session.post("/logout")
    assert guesser.get("/lots", headers={"cookie": f"springqc_login={cookie}"}).status_code == 401


def test_it_is_not_opened_to_others_without_an_account(cli, monkeypatch):
    for options in (("--host", "0.0.0.0"), ("--allow-host", "qc.example")):
        assert "once there is an account" in cli("serve", *options).err
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{PASSWORD}\n" * 2))
    assert [cli("account", "QM", "--role", role).code for role in ("inspector", "admin")] == [2, 0]


def test_oversized_uploads_are_refused_as_they_arrive(serve):
    url = serve(max_bytes=10_000)
    start = "POST /api/check HTTP/1.1\r\nHost: localhost\r\nContent-Type: multipart/form-data; boundary=b\r\n"
    chunk = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n' + "1" * 20_000
    # Neither request is ever finished.
    for rest in (
        "Content-Length: 999999999\r\n\r\n",
        f"Transfer-Encoding: chunked\r\n\r\n{len(chunk):x}\r\n{chunk}\r\n",
    ):
        with socket.create_connection(("127.0.0.1", httpx.URL(url).port), 30) as connection:
            connection.sendall((start + rest).encode())
            assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_only_ports_named_at_the_start_can_be_opened(serve):
    with Database() as database:
        parts.save(database, part(), "QM")
    session = client(serve())
    for chosen in ("0", "-1", "loop://"):
        assert session.post("/rig", data={"rig": chosen, "part": "HS-1", "lot": "L", "lot_size": 9}).status_code == 422


def test_no_port_profile_or_folder_that_is_typed_is_opened(serve, tmp_path):
    with Database() as database:
        parts.save(database, part(), "QM")
    session = client(serve(rigs={"loop://": "mark10"}))
    for port, device in ((str(tmp_path / "port"), "mark10"), ("loop://", str(FIXTURES / "transmitter.toml"))):
        plug = {"slot": "gauge", "name": "x", "gauge.port": port, "gauge.device": device}
        for route in ("/stations/try", "/stations"):
            assert "none of this server's" in session.post(route, data=plug).json()["detail"]
    for chosen in ("folder 0", str(tmp_path), "1001"):
        assert session.post("/rig", data={"rig": chosen, "part": "HS-1", "lot": "L", "lot_size": 9}).status_code == 422


def test_the_form_keeps_what_was_not_changed():
    text = part_text(
        "F1 = { length = 310, tolerance = 900.0, uncertainty = 5 }", more="[service]\nloading = 'dynamic' # kept"
    )
    values, (row,) = part_form.values_of(text)
    form = values | {f"row1.{key}": value for key, value in row.items()} | {"base": text}
    assert part_form.text_of(form) == (text, [])
    changed, _ = part_form.text_of(form | {"row1.at": "300,5"})
    assert all(
        line in changed
        for line in ("length = 300.5", "tolerance = 900.0", "uncertainty = 5", 'loading = "dynamic"', "aql = 1.0")
    )


def test_the_service_goes_from_the_form_to_the_calculation(serve):
    session = client(serve())
    values, _ = part_form.values_of(text := part_text(""))
    assert part_form.text_of(values | {"base": text})[0].count("service") == 0
    service = {"service.working_lengths": "330; 255,5", "service.shot_peened": "no", "service.seating": "2"}
    text, _ = part_form.text_of(values | service)
    assert part_form.values_of(text)[0]["service.working_lengths"] == "330; 255.5"
    saved = session.post("/parts/import", files={"file": ("p.toml", text)}, follow_redirects=True)
    assert all(
        words in saved.text for words in ("FAILS 2 CHECKS", "Buckling: deflection", "fails a check (Ln, buckling)")
    )
    assert "FAILS 2 CHECKS" in pdf_pages(session.get(f"{saved.url.path}/calculation.pdf").content)[0]


@pytest.mark.parametrize("route", ["/api/check", "/api/lots"])
def test_the_api_takes_answers(serve, route):
    url = serve() + route

    def post(**more):
        files = {
            "part": part_text(sampling="plan = { n = 2, ac = 0 }").encode(),
            "file": ("l.csv", sheet(F1=[13.1, 13.3])),
        }
        return httpx.post(url, files=files, data={"lot_size": "1,000", "lot": "L1", **more}, trust_env=False)

    asked = post().json()
    id_ = asked["doubts"][0]["id"]
    assert (asked["verdict"], post(answers="x=kN").status_code) == ("incomplete", 422)
    for answers in (f"{id_}=kN", f'{{"{id_}": "kN"}}'):
        done = post(answers=answers, by="MES").json()
        assert (done["verdict"], done["doubts"][0]["by"], done["lot_size"]) == ("accept", "MES", 1000)


def begun(session, files=None, **data):
    sent = session.post("/inspect", data={"part": "HS-1", "lot": "L2", "lot_size": 200} | data, files=files)
    return sent.headers["location"].removesuffix("/files")


def type_in(session, work, *cells):
    typed = [dict(zip(("spring", "name", "text", "was"), cell, strict=False)) for cell in cells]
    return session.post(f"{work}/cells", json=typed)


def record(session, work):
    seen = re.search(r'name="seen" value="(\d+)"', session.get(f"{work}/status").json()["html"])[1]
    return session.post(f"{work}/record", data={"seen": seen})


def test_two_servers_serve_the_same_typed_readings_deliveries_and_logins(serve, database, cli):
    Path("company.toml").write_text('name = "Example Springs"')
    parts.save(database, part(sampling="plan = { n = 2, ac = 0 }"), "QM")
    accounts.set_account(database, "admin", "admin", PASSWORD)
    one = client(serve(), "admin")
    two = httpx.Client(base_url=serve(), cookies=one.cookies, headers=one.headers, trust_env=False, timeout=60)
    work = begun(one)
    assert begun(two) == work
    for malformed in ([7], [{"spring": "1", "name": "F1"}], {"spring": "1"}):
        assert one.post(f"{work}/cells", json=malformed).status_code == 422
    assert type_in(one, work, ("1", "F1", "13100")).json()[0]["mark"] == "pass"
    clash, taken = type_in(two, work, ("1", "F1", "13200"), ("2", "F1", "13200")).json()
    assert (clash["mark"], clash["text"], taken["mark"]) == ("clash", "13100", "pass")
    assert one.post(f"{work}/record", data={"seen": 1}).status_code == 409
    assert (record(one, work).status_code, type_in(two, work, ("3", "F1", "1")).status_code) == (303, 409)
    with ThreadPoolExecutor(2) as pool:
        sent = pool.map(
            lambda x, note: x.post("/lots/1/certificate", data={"quantity": 150, "delivery_note": note}),
            (one, two),
            "AB",
        )
        assert sorted(answer.status_code for answer in sent) == [303, 409]
    two.post("/logout")
    assert one.get("/lots").status_code == 401


def test_an_inspector_measures_a_sorting_and_an_approver_records_it(serve, staff):
    inspector, approver = (client(url, name) for url in [serve()] for name in ("inspector", "approver"))
    rejected = recorded(staff, "L2", forces(50, [1, 2]), lot_size=60).record.id
    assert inspector.get(f"/lots/{rejected}/do/scrap").status_code == 403
    work = inspector.post(f"/lots/{rejected}/sort").headers["location"]
    type_in(
        inspector,
        work,
        *((str(i), "F1", str(force)) for i, force in enumerate(of_its_own("all", forces(60, [1, 2])), 1)),
    )
    assert inspector.post(f"{work}/record", data={"seen": 1}).status_code == 403
    assert record(approver, work).status_code == 303
    assert approver.get(f"/api/lots/{rejected}/life").json()["good"] == 58


def test_a_remark_cannot_be_mended_away(serve, staff):
    session = client(serve(), "inspector")
    work = begun(session, {"file": ("l.csv", sheet(F1=[13100, 13200], Remarks=["", "cracked"]))})
    cells = [{"name": "l.csv", "row": 3, "column": column, "text": "13300"} for column in (3, 2)]
    assert [session.post(f"{work}/mend", data=cell).status_code for cell in cells] == [422, 303]


def test_the_largest_sample_as_one_file_a_spring(serve, database):
    url, drawing = serve(), part_text(sampling="plan = { n = 2000, ac = 0 }")
    files = [("file", (f"{i}.csv", f"id,F1\n{i},{12000 + i}\n")) for i in range(1, 2001)]
    data = {"lot": "L1", "lot_size": 5000}
    sent = httpx.post(url + "/api/lots", files=[*files, ("part", drawing)], data=data, trust_env=False, timeout=200)
    assert (sent.json()["verdict"], len(sent.json()["record"]["files"])) == ("accept", 2000)
    session = client(url)
    assert "2000 files" in session.get(begun(session, files, lot_size=5000) + "/files").text


def test_scripts_are_scripts_whatever_the_system_says(serve):
    mimetypes.add_type("text/plain", ".js")
    assert client(serve()).get("/static/forms.js").headers["content-type"].startswith("text/javascript")


def test_a_failing_reading_is_not_emptied_or_replaced_unseen(serve, staff):
    session = client(serve(), "inspector")
    work = begun(session, {"file": ("l.csv", sheet(F1=of_its_own("first", forces(50, [1, 2]))))})
    assert session.get(f"{work}/files").text.count("role-reading  fails") == 2
    assert session.post(f"{work}/mend", data={"name": "l.csv", "row": 2, "column": 2, "text": "-"}).status_code == 422
    session.post(f"{work}/files", files={"file": ("l.csv", sheet(F1=of_its_own("second", forces(50))))})
    found = session.get("/api" + record(session, work).headers["location"]).json()
    assert (len(found["record"]["files"]), "Taken out or replaced" in " ".join(found["notes"])) == (2, True)
