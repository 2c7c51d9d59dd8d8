"""A works for practice, whose records, company, key and certificate numbers are its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from springqc import examples
from springqc.base.apart import MARKER, within_example
from springqc.base.errors import InputError
from springqc.base.files import PathLike, make_folder, write_whole
from springqc.base.messages import Message, Place
from springqc.documents.company import Company, company_path, save_company

_COMPANY = Company(name="Example Spring Works", address="12 Foundry Road\nPune", prefix="EXAMPLE-")
_EXPLANATION = b"This folder holds an example works of springqc. Nothing in it is real, and it may be deleted.\n"


@contextmanager
def example_works(folder: PathLike = examples.FOLDER) -> Iterator[None]:
    """Work in an example works, which is begun with a made-up company if the folder has none yet.

    Within the block, the default records and all settings are the folder's, and every PDF is marked as an example.
    """
    folder = Path(folder)
    if not (folder / MARKER).is_file():
        _begin(folder)
    with within_example(folder):
        if not company_path().is_file():
            save_company(_COMPANY)
        yield


def _begin(folder: Path) -> None:
    make_folder(folder)
    if any(folder.iterdir()):
        raise InputError(
            Message(
                "example.folder-in-use",
                "holds other files, which may be real records or settings; an example works needs an empty folder",
                Place(folder),
            )
        )
    write_whole(folder / MARKER, _EXPLANATION)
