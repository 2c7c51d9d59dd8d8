"""The example part and lot. The readings are made up."""

from pathlib import Path

from springqc.base.errors import InputError
from springqc.base.files import File, make_folder, read_file, write_whole
from springqc.base.messages import Message, Place

LOT, LOT_SIZE = "2611-A", 200
#: Where commands and programs keep the records and settings of their example works.
FOLDER = "springqc-example"


def read(name: str) -> File:
    return read_file(Path(__file__).parent / name)


def write_to(folder: Path) -> tuple[Path, Path]:
    """The part file and the lot sheet. Files of those names that someone has changed are left alone."""
    wanted = {folder / "part.toml": read("hot.toml").data, folder / "lot.csv": read("lot.csv").data}
    make_folder(folder)
    for path, data in wanted.items():
        if path.exists() and read_file(path).data != data:
            raise InputError(
                Message("example.in-the-way", "exists and is not the example; choose another folder", Place(path))
            )
    for path, data in wanted.items():
        write_whole(path, data)
    part, lot = wanted
    return part, lot
