import html
import re
from pathlib import Path

import httpx
import pytest

from springqc.records import parts
from tests.making import part
from tests.springqc.web.conftest import running

#: F1 may be 11327 to 14843 N.
THREE = part(sampling="plan = { n = 3, ac = 0 }")


class Page:
    """What a browser sends, under one person's name."""

    def __init__(self, client, name):
        self.client = client
        self.name = name
        client.get("/inspect")
        client.headers["x-csrf-token"] = client.cookies["springqc_csrf"]

    def post(self, path, files=None, **fields):
        return self.client.post(path, data={"by": self.name} | fields, files=files, follow_redirects=False)

    def text(self, path):
        answer = self.client.get(path)
        assert answer.status_code == 200
        return " ".join(html.unescape(re.sub("<[^>]+>", " ", answer.text)).split())

    def start(self, lot="L1", **more):
        return self.post("/inspect", **{"part": "HS-1", "lot": lot, "lot_size": 20} | more)

    def begin(self, lot="L1", **more):
        answer = self.start(lot, **more)
        assert answer.status_code == 303, answer.text
        return answer.headers["location"]

    def type(self, work, *texts, name="F1", was="", kept=False):
        cells = [
            {"spring": str(row), "name": name, "text": text, "was": was, "kept": kept}
            for row, text in enumerate(texts, 1)
            if text is not None
        ]
        answer = self.client.post(f"{work}/cells", json=cells, headers={"x-name": self.name})
        return [cell["mark"] for cell in answer.json()]

    def upload(self, work, name, text):
        return self.post(f"{work}/files", files={"file": (name, text)})

    def seen(self, work):
        return re.search(r'/discard".*?name="seen" value="(\d+)"', self.client.get(work).text, re.DOTALL)[1]

    def record(self, work):
        answer = self.post(f"{work}/record", seen=self.seen(work))
        assert answer.headers.get("location", "").startswith("/lots/"), answer.text
        return self.client.get(f"/api{answer.headers['location']}").json()

    def question(self, work):
        return re.search(r'name="doubt" value="(\w+)"', self.client.get(work).text)[1]


def _served(name):
    with running() as url, httpx.Client(base_url=url, trust_env=False, timeout=60, follow_redirects=True) as client:
        yield Page(client, name)


@pytest.fixture
def page(database, cli):
    Path("company.toml").write_text('name = "Example Springs"')
    Path("p.toml").write_text(THREE.text)
    parts.save(database, THREE, "QM")
    yield from _served("QC 1")


@pytest.fixture
def colleague(page):
    """At another server on the same records."""
    yield from _served("QC 2")
