import pytest
from PIL import Image

from springqc.records.database import Database
from tests.making import forces, recorded


@pytest.fixture(autouse=True)
def company(tmp_path):
    Image.new("CMYK", (300, 100), "navy").save(tmp_path / "logo.jpg")
    (tmp_path / "company.toml").write_text(
        'name = "Example Springs"\naddress = ["Works 1", "Pune"]\nlogo = "logo.jpg"\n'
    )


@pytest.fixture
def records():
    with Database() as database:
        recorded(database, "L1", forces(50, [7]))
        yield database


@pytest.fixture
def as_a_customer(monkeypatch, tmp_path):
    """From the call on, there are no records at hand."""

    def switch():
        monkeypatch.delenv("SPRINGQC_DB")
        monkeypatch.setattr("springqc.base.folders.data_folder", lambda: tmp_path / "customer")

    return switch
