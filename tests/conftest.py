import gc
import json
import os
import shutil
import signal
import uuid
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from springqc.cli import main
from springqc.records.database import Database

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# The collected tests are a large heap, which the garbage collector would otherwise walk very often.
gc.set_threshold(50_000)

# A run in the background ignores Ctrl-C, and would hand that on to the commands that tests stop with it.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def _own_folders(tmp_path, monkeypatch):
    """No test touches the user's records or settings."""
    monkeypatch.setenv("SPRINGQC_DB", f"sqlite:///{tmp_path / 'records.db'}")
    monkeypatch.setenv("SPRINGQC_COMPANY", str(tmp_path / "company.toml"))
    monkeypatch.setenv("SPRINGQC_PROFILES", str(tmp_path / "profiles"))
    monkeypatch.setenv("SPRINGQC_LANGUAGES", str(tmp_path / "languages"))
    monkeypatch.setenv("SPRINGQC_FONTS", str(tmp_path / "fonts"))
    monkeypatch.setenv("SPRINGQC_TABLES", str(tmp_path / "tables"))
    monkeypatch.setenv("SPRINGQC_RIG_FOLDER", str(tmp_path / "rig"))
    monkeypatch.delenv("SPRINGQC_KEY_PASSWORD", raising=False)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in the test's own folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def outside():
    if not (folder := os.environ.get("SPRINGQC_OUTSIDE_DATA")):
        pytest.skip("SPRINGQC_OUTSIDE_DATA does not name the folder of other people's files")
    return Path(folder)


@pytest.fixture
def postgres():
    """A new database on the server that SPRINGQC_TEST_POSTGRES names."""
    if not (server := os.environ.get("SPRINGQC_TEST_POSTGRES")):
        assert not os.environ.get("CI"), "CI must test PostgreSQL"
        pytest.skip("SPRINGQC_TEST_POSTGRES does not name a PostgreSQL server")
    import psycopg

    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield f"{server}/{name}"
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgres"])
def database(request, monkeypatch):
    """Each kind of database, which commands use too."""
    if request.param == "postgres":
        monkeypatch.setenv("SPRINGQC_DB", request.getfixturevalue("postgres"))
    with Database() as opened:
        yield opened


@pytest.fixture
def real_works(tmp_path, monkeypatch):
    """A company with its own key and numbering, in a settings folder that no example's file lands in."""
    from tests.real_works import RealWorks

    monkeypatch.setenv("SPRINGQC_COMPANY", str(tmp_path / "settings/company.toml"))
    return RealWorks()


@pytest.fixture(scope="session")
def made_example(tmp_path_factory):
    from springqc.library.example_history import make_history

    make_history(folder := tmp_path_factory.mktemp("example"))
    return folder


@pytest.fixture
def example_at_hand(made_example, monkeypatch):
    """Servers copy the one example works of this run, and do not make their own."""
    monkeypatch.setattr("springqc.library.example_history.make_history", lambda to: shutil.copytree(made_example, to))
