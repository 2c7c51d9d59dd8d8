"""Builds the setup program into dist/. Run it with `make windows`."""

import shutil
import subprocess
import sys
from importlib.metadata import distribution, distributions
from pathlib import Path, PureWindowsPath

from windows import licences, runtime

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent
WORK = PROJECT / "build" / "windows" / "work"
#: Debian's copy of the licences of NSIS, whose code is in every setup program.
_NSIS_LICENCE = Path("/usr/share/doc/nsis-common/copyright")


def _nsis() -> licences.Component:
    version = subprocess.run(["makensis", "-VERSION"], check=True, capture_output=True, text=True).stdout.strip()
    return licences.Component("NSIS", version, "Zlib", [_NSIS_LICENCE] if _NSIS_LICENCE.exists() else [])


def gather(payload: Path) -> str:
    """Fill a folder with all that is installed, and give the version of springqc in it."""
    python = payload / runtime.FOLDER
    site = python / "Lib" / "site-packages"
    print(f"Fetching Python {runtime.VERSION} for Windows", flush=True)
    runtime.fetch_from_conda(WORK / "conda", f"python={runtime.VERSION}")
    packages = [package for package in licences.conda_packages(WORK / "conda") if package.name not in runtime.LEFT_OUT]
    runtime.copy_python(WORK / "conda", [file for package in packages for file in package.files], python)

    print("Installing springqc and its libraries", flush=True)
    runtime.install_libraries(PROJECT, WORK / "wheel", site)
    runtime.write_command(payload / "bin" / "springqc.exe")
    shutil.copyfile(HERE / "springqc.ico", payload / "springqc.ico")
    libraries = [licences.library(each) for each in (*distributions(path=[str(site)]), distribution("distlib"))]
    licences.write_licences([*packages, *libraries, _nsis()], python / "licences")

    print("Compiling", flush=True)
    runtime.compile_bytecode(python)
    return next(library.version for library in libraries if library.name == "springqc")


def removal_script(payload: Path) -> str:
    """Give the NSIS lines that remove each file by its name, and each folder if nothing else is in it."""
    lines = []
    for path in sorted(payload.rglob("*"), reverse=True):
        name = str(PureWindowsPath(path.relative_to(payload))).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n')
    return "".join(lines)


def pack(payload: Path, version: str) -> Path:
    setup = PROJECT / "dist" / f"springqc-{version}-setup.exe"
    setup.parent.mkdir(exist_ok=True)
    removal = WORK / "removal.nsh"
    removal.write_text(removal_script(payload), encoding="utf-8")
    names = {"VERSION": version, "PAYLOAD": payload, "PYTHON": runtime.FOLDER, "REMOVAL": removal, "SETUP": setup}
    defined = [f"-D{name}={value}" for name, value in names.items()]
    subprocess.run(["makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *defined, HERE / "setup.nsi"], check=True)
    return setup


def main() -> None:
    if missing := [tool for tool in ("makensis", "micromamba") if not shutil.which(tool)]:
        sys.exit(f"Install {' and '.join(missing)} first; see docs/install.md.")
    if WORK.exists():
        shutil.rmtree(WORK)
    version = gather(WORK / "payload")
    print("Packing", flush=True)
    setup = pack(WORK / "payload", version)
    print(f"Wrote {setup.relative_to(PROJECT)} ({setup.stat().st_size / 10**6:.0f} MB)")


if __name__ == "__main__":
    main()
