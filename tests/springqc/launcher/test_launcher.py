"""The launcher, with a real server. The browser and the message boxes are lists."""

import os
import re
import socket
import subprocess
import sys
import threading
import time

import httpx
import pytest

from springqc.launcher import actions, desktop, log, server
from springqc.launcher.actions import Exit, main
from springqc.launcher.presence import Presence
from springqc.launcher.search_path import with_folder, without_folder
from springqc.launcher.settings import TEMPLATE, Settings, load_settings
from springqc.records.accounts import set_account
from springqc.records.database import Database
from springqc.web import app


def wait_until(happened):
    deadline = time.monotonic() + 90
    while not happened():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Desk:
    def __init__(self, folder):
        self.folder = folder
        self.browsed = []
        self.shown = []
        self.edited = []

    def set(self, text):
        self.folder.mkdir(exist_ok=True)
        (self.folder / "server.toml").write_text(text, encoding="utf-8")

    @property
    def log(self):
        return (self.folder / "server.log").read_text(encoding="utf-8")


@pytest.fixture
def desk(tmp_path, monkeypatch):
    desk = Desk(tmp_path / "launcher")
    monkeypatch.setenv("SPRINGQC_LAUNCHER", str(desk.folder))
    monkeypatch.setattr(desktop, "browse", desk.browsed.append)
    monkeypatch.setattr(desktop, "edit", desk.edited.append)
    monkeypatch.setattr(desktop, "show", lambda text, is_failure: desk.shown.append(text))
    monkeypatch.setattr(server, "USUAL_PORTS", [free_port()])
    # The server would change the garbage collector of all the later tests.
    monkeypatch.setattr(app, "_collect_garbage_in_small_steps", lambda: None)
    return desk


@pytest.fixture
def launch(desk):
    """Start the server in a thread, and give its address."""
    threads = []

    def launch(action):
        threads.append(threading.Thread(target=main, args=([action],), daemon=True))
        threads[-1].start()
        wait_until(lambda: Presence(desk.folder).address() or desk.shown)
        assert desk.shown == []
        return Presence(desk.folder).address()

    yield launch
    Presence(desk.folder).ask_to_stop()
    for thread in threads:
        thread.join()


def test_a_day_with_no_console(desk, tmp_path):
    """One process has no standard streams, as under pythonw. Another has been killed before it."""
    killed = f"import os, pathlib; from springqc.launcher.presence import Presence; p = Presence(pathlib.Path({str(desk.folder)!r})); p.claim(); p.announce('http://gone'); os._exit(1)"  # noqa: E501
    subprocess.run([sys.executable, "-c", killed], check=False)
    assert (desk.folder / "address").read_text() == "http://gone"
    assert main(["stop", "--quiet"]) == Exit.NOT_RUNNING

    (tmp_path / "exports").mkdir()
    port = free_port()
    desk.set(f"port = {port}\nwatch = ['{tmp_path / 'exports'}']\nrigs = {{ 'socket://127.0.0.1:1' = 'mark10' }}")
    script = "import runpy, sys; sys.stdin = sys.stdout = sys.stderr = None; runpy.run_module('springqc.launcher', run_name='__main__')"  # noqa: E501
    process = subprocess.Popen([sys.executable, "-c", script, "start"])
    try:
        wait_until(lambda: "is starting" in desk.log)
        assert main(["open"]) == main(["open"]) == main(["start"]) == Exit.DONE
        url = f"http://127.0.0.1:{port}"
        assert desk.browsed == [url, url]
        stations = httpx.get(f"{url}/stations").text
        assert "<td>exports</td>" in stations
        assert "socket://127.0.0.1:1" in stations

        assert main(["stop"]) == Exit.DONE
        with pytest.raises(httpx.ConnectError):
            httpx.get(url)
        assert process.wait(60) == 0
    finally:
        process.kill()
    assert [message.code for message in desk.shown] == ["launcher.stopped"]
    assert desk.log.count("Serving") == desk.log.count("The server has ended.") == 1


def test_another_program_on_the_port_is_not_taken_for_the_server(desk, launch, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        ports = [other.getsockname()[1], free_port()]
        monkeypatch.setattr(server, "USUAL_PORTS", ports)
        url = launch("open")
        wait_until(lambda: desk.browsed)
    assert desk.browsed == [url] == [f"http://127.0.0.1:{ports[1]}"]
    assert httpx.get(f"{url}/api/lots").status_code == 200


def test_a_port_that_was_set_is_never_swapped(desk):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        desk.set(f"port = {port}")
        assert main(["open"]) == Exit.REFUSED
    assert f"another program has port {port}" in desk.shown[0]
    assert desk.browsed == []


def test_other_computers_need_an_account(desk, launch):
    desk.set("allow_hosts = ['qc.example.com']")
    assert main(["open"]) == Exit.REFUSED
    assert "add an account under Settings" in desk.shown.pop()
    with Database() as database:
        set_account(database, "Quality manager", "admin", "a long password")
    url = launch("start")
    assert httpx.get(f"{url}/api/lots", headers={"host": "qc.example.com"}).status_code == 401
    assert desk.browsed == []


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("network = true", "only once there is an account"),
        ("wach = []", 'did you mean "watch"?'),
        ("watch = ['exports']", "write each folder whole"),
        (r'watch = ["C:\Exports"]', "between single quotes"),
        (r'watch = ["/exports\tester"]', "between single quotes"),
        (f"watch = ['{os.path.abspath('/no such folder')}']", "check that the folder is there"),  # noqa: PTH100
        ("rigs = { COM3 = 'mark11' }", "mark10"),
        ("port = 80000", "port"),
    ],
)
def test_a_failure_to_start_is_shown_and_logged(desk, settings, said):
    desk.set(settings)
    assert main(["open"]) == Exit.REFUSED
    (shown,) = desk.shown
    assert said in shown.arguments["cause"]
    assert said in desk.log
    assert str(desk.folder / "server.log") in shown
    assert desk.browsed == []


def test_a_broken_library_is_shown_and_blocks_no_other_start(desk, monkeypatch):
    free_while_shown = []
    monkeypatch.setitem(sys.modules, "springqc.launcher.server", None)
    monkeypatch.setattr(desktop, "show", lambda *_: free_while_shown.append(not Presence(desk.folder).ask_to_stop()))
    assert main(["open"]) == Exit.OUR_FAULT
    assert free_while_shown == [True]
    assert "Traceback" in desk.log


def test_an_application_that_fails_to_begin_opens_no_browser(desk, monkeypatch):
    monkeypatch.setattr(app.old_journals, "adopt_all", lambda _: 1 / 0)
    assert main(["open"]) == Exit.OUR_FAULT
    assert (len(desk.shown), desk.browsed) == (1, [])
    assert "ZeroDivisionError" in desk.log


def test_a_server_that_is_stopping_is_not_opened_and_a_stuck_one_is_reported(desk, monkeypatch):
    monkeypatch.setattr(actions, "START_SECONDS", 0)
    monkeypatch.setattr(actions, "STOP_SECONDS", 0)
    stuck = Presence(desk.folder)
    assert stuck.claim()
    stuck.announce("http://127.0.0.1:1")
    assert main(["stop"]) == main(["open"]) == Exit.REFUSED
    assert ["still busy" in text for text in desk.shown] == [True, True]
    assert desk.browsed == []
    stuck.release()

    later = Presence(desk.folder)
    assert later.claim()
    assert not later.is_asked_to_stop()
    assert Presence(desk.folder).address() is None
    later.release()


def test_the_settings_open_with_every_key_explained_and_are_never_overwritten(desk):
    assert main(["settings"]) == Exit.DONE
    (path,) = desk.edited
    assert load_settings(path) == Settings()
    examples = re.findall(r"^# (\w+ = .*)", TEMPLATE, re.MULTILINE)
    assert {line.split()[0] for line in examples} == set(Settings.model_fields)
    # Notepad may put a mark before the text.
    desk.set("\ufeff" + "\n".join(line for line in examples if not line.startswith("watch")))
    main(["settings"])
    assert load_settings(path).rigs == {"socket://192.168.1.50:4001": "mark10"}


def test_the_log_gives_each_line_a_time_and_stays_small(tmp_path, monkeypatch):
    monkeypatch.setattr(log, "MOST_BYTES", 60)
    stream = log.Log(tmp_path / "server.log")
    print("one", "line\nand another", file=stream)
    stream.write("the last\n")
    assert re.fullmatch(r"(\S+ \S+) one line\n\S+ \S+ and another", (tmp_path / "server.old.log").read_text())
    assert (tmp_path / "server.log").read_text().endswith(" the last\n")


@pytest.mark.parametrize("before", ["", r"%USERPROFILE%\bin", r"C:\a;;C:\qc\bin2;"])
def test_the_users_path_comes_back_as_it_was(before):
    added = with_folder(before, r"C:\qc\bin")
    assert added.split(";")[-1] == r"C:\qc\bin"
    assert with_folder(added, "c:\\QC\\bin\\") == added
    assert without_folder(added, r"C:\qc\bin") == before
