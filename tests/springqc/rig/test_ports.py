"""Control lines, network ports, and folders on Windows."""

import socket
import sys
import threading
from types import SimpleNamespace

import pytest

from springqc import InputError
from springqc.rig import folder
from springqc.rig.link import LinkError
from springqc.rig.wiring import Wiring
from tests.wire import Wire


@pytest.mark.parametrize(
    ("keys", "levels"), [("", (True, True)), ("rts = false", (False, True)), ("dtr = false", (True, False))]
)
def test_the_control_lines_follow_the_profile(tmp_path, keys, levels):
    profile = tmp_path / "own.toml"
    profile.write_text(f"[port]\n{keys}\n[reply]\npattern = '(?P<force>\\d+)'\nforce_unit = 'N'\n")
    # A loopback plug joins RTS to CTS, and DTR to DSR.
    with Wiring("loop://", str(profile)).gauge() as gauge:
        assert (gauge.link._port.cts, gauge.link._port.dsr) == levels


@pytest.mark.parametrize(
    ("device", "request_", "reply"), [("mark10", b"?C\r", b"11.7 N\r\n"), ("sauter-fh", b"9", b"0011.70")]
)
def test_a_reply_that_is_followed_by_a_close(device, request_, reply):
    def answer_once():
        with server.accept()[0] as connection:
            while request_ not in connection.recv(100):
                pass
            connection.sendall(reply)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=answer_once, daemon=True).start()
        with Wiring(f"socket://127.0.0.1:{server.getsockname()[1]}", device, ["N"]).gauge() as gauge:
            assert gauge.link._socket.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
            assert gauge.read().force == 11.7
            with pytest.raises(LinkError, match="connection is lost"):
                gauge.read()


def test_the_page_is_told_no_path_command_or_option(tmp_path):
    with pytest.raises(LinkError) as unopened:
        Wiring(str(tmp_path / "ttyUSB9"), "mark10").gauge().open()
    words = unopened.value.faults[0].worded("page")
    assert (words.startswith("ttyUSB9: cannot be opened"), "/" in words, "springqc" in words) == (True, False, False)
    with Wire() as wire, pytest.raises(InputError) as unitless:
        Wiring(wire.port, "sauter-fh").gauge()
    assert unitless.value.faults[0].worded("page").endswith("with the station's units")


@pytest.mark.parametrize(("winerror", "expected"), [(32, []), (5, ["denied"])], ids=["shared", "denied"])
def test_only_a_sharing_violation_is_a_file_being_written(tmp_path, monkeypatch, winerror, expected):
    def refuse(*_):
        error = PermissionError(13, "refused")
        error.winerror = winerror
        raise error

    def deny(_):
        raise InputError("denied")

    windows = SimpleNamespace(CreateFile=refuse, CloseHandle=None, GENERIC_READ=0, OPEN_EXISTING=0)
    monkeypatch.setitem(sys.modules, "_winapi", windows)
    monkeypatch.setattr(folder, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(folder, "read_file", deny)
    monkeypatch.setattr(folder, "QUIET_SECONDS", 0)
    (tmp_path / "a.csv").write_text("1\n")
    assert [why for _, _, why in folder.Folder(tmp_path).new_and_whole({})] == expected
