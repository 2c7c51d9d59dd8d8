"""The licences of all that the installer holds."""

import json
import re
import shutil
import sys
from dataclasses import dataclass
from importlib.metadata import Distribution
from pathlib import Path

_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|copyright|notice|\bofl\b")
#: By package, the texts that it lacks: its own, or that of a library which is built into it.
_SUPPLIED = Path(__file__).with_name("licence-texts")
#: SQLite is in the public domain, and so has no licence to pass on.
_NEEDS_NO_TEXT = {"libsqlite"}
#: Some libraries give their licence's whole text where its name belongs.
_LONGEST_NAME = 80

_HEADING = """springqc comes with the programs and libraries below. Their licences are beside this file.

fpdf2 and psycopg are under the LGPL. The Python source of both is in springqc-python\\Lib\\site-packages, where you may
change or replace them. The source of each Python library is also published in the Python Package Index, under the name
and the version that are given here.

"""


@dataclass(frozen=True)
class Component:
    name: str
    version: str
    licence: str
    texts: list[Path]


@dataclass(frozen=True)
class CondaPackage(Component):
    files: list[str]


def _files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def conda_packages(prefix: Path) -> list[CondaPackage]:
    """List the packages that have put files into a conda environment."""
    found = []
    for path in sorted(prefix.glob("conda-meta/*.json")):
        record = json.loads(path.read_text(encoding="utf-8"))
        texts = _files_in(Path(record["extracted_package_dir"], "info", "licenses"))
        if record["files"]:
            found.append(CondaPackage(record["name"], record["version"], record["license"], texts, record["files"]))
    return found


def library(installed: Distribution) -> Component:
    files = [Path(str(file.locate())) for file in installed.files or () if _LICENCE_FILE.search(str(file))]
    texts = [file for file in files if file.is_file() and file.suffix not in (".py", ".pyc")]
    return Component(installed.name, installed.version, _licence_name(installed), texts)


def _licence_name(installed: Distribution) -> str:
    metadata = installed.metadata
    for name in (*metadata.get_all("License-Expression", ()), *metadata.get_all("License", ())):
        if name and len(name) <= _LONGEST_NAME and "\n" not in name:
            return str(name)
    classes = [line.rpartition(" :: ")[2] for line in metadata.get_all("Classifier", ()) if line.startswith("License")]
    return ", ".join(classes) or "see its folder"


def write_licences(components: list[Component], folder: Path) -> None:
    """Copy each component's texts, and list them all. Nothing is shipped without its licence."""
    lines = []
    missing = []
    for component in sorted(components, key=lambda each: each.name.lower()):
        texts = [*component.texts, *_files_in(_SUPPLIED / component.name)]
        if not texts and component.name not in _NEEDS_NO_TEXT:
            missing.append(component.name)
        for number, text in enumerate(texts, 1):
            # Several may have one name, and Notepad opens only what ends in .txt.
            name = f"{number}-{text.name}" if text.suffix else f"{number}-{text.name}.txt"
            (folder / component.name).mkdir(parents=True, exist_ok=True)
            shutil.copyfile(text, folder / component.name / name)
        lines.append(f"{component.name} {component.version}: {component.licence}\n")
    if missing:
        sys.exit(f"No licence was found for {', '.join(missing)}. Put each one's text into {_SUPPLIED}/NAME/.")
    (folder / "README.txt").write_text(_HEADING + "".join(lines), encoding="utf-8", newline="\r\n")
