from pathlib import Path
from types import SimpleNamespace

import pytest
from pytest_bdd import given, parsers, then

from tests.making import part_text


@pytest.fixture
def bench(cli):
    return SimpleNamespace(surface="rolled", told="")


@given(parsers.parse("the spring is coiled from {surface} bar"))
def _(bench, surface):
    bench.surface = surface


@given(parsers.parse("the drawing lists {entry}"))
def _(bench, entry):
    Path("part.toml").write_text(part_text(entry.replace("; ", "\n"), surface=bench.surface))


@then(parsers.parse('I am told "{words}"'))
def _(bench, words):
    assert words in bench.told
