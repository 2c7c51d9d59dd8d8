"""No request, however odd, ends in a 5xx."""

import os
import re
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from springqc.records import accounts, parts
from springqc.records.database import Database
from tests.making import forces, part, part_text, recorded


def test_requests_made_from_the_apis_own_description(serve, database, cli):
    pytest.importorskip("schemathesis")
    Path("company.toml").write_text('name = "Example Springs"')
    parts.save(database, part(), "QM")
    recorded(database, "L1")
    recorded(database, "L2", forces(50, [1, 2]))
    Path("schemathesis.toml").write_text("generation.database = 'none'")
    options = "--checks not_a_server_error --seed 1 --max-examples 25 --phases fuzzing --no-color"
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{serve()}/openapi.json", *options.split()]
    run = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"NO_PROXY": "127.0.0.1"})
    tested_all = re.search(r"Selected: (\d\d+)/\1\s+Tested: \1\b", run.stdout)
    assert (run.returncode, bool(tested_all)) == (0, True), run.stdout[-6000:] + run.stderr


@pytest.mark.parametrize("number", [2**31, 99999999999, 10**30, -(10**30)])
def test_a_number_beyond_the_columns(serve, database, number):
    recorded(database, "L1")
    paths = ("/api/lots/{}/certificate.pdf?revision=0", "/api/lots/{}/life", "/lots/{}", "/work/{}", "/parts/{}")
    url = serve()
    found = {path: httpx.get(url + path.format(number), trust_env=False).status_code for path in paths}
    assert set(found.values()) <= {404, 422}, found


def test_nobody_learns_of_the_database_before_logging_in(serve, tmp_path):
    with Database() as database:
        accounts.set_account(database, "admin", "admin", "correct horse")
    url = serve()
    assert httpx.get(f"{url}/login", trust_env=False).status_code == 200
    with (tmp_path / "records.db").open("r+b") as file:
        file.write(b"damaged" * 100)
    for path in ("/login", "/verify", "/api/lots"):
        answer = httpx.get(url + path, trust_env=False)
        assert (answer.status_code, "records.db" in answer.text) == (503, False)


def test_a_name_of_an_encoding_that_is_none(serve):
    files = {"part": part_text().encode(), "file": b"id,F1\n1,13000"}
    for name in ("a\0b", "rot13", "x" * 5000):
        data = {"lot_size": 9, "encoding": name}
        assert httpx.post(f"{serve()}/api/check", files=files, data=data, trust_env=False).status_code == 422
