"""The Python that the installer holds, with springqc and every library."""

import compileall
import io
import py_compile
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import distribution
from pathlib import Path

#: The Python that builds also compiles the bytecode, so the Windows one must be of the same version.
VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
#: The name of its folder. An upgrade replaces that folder whole, so no other program may have one of this name.
FOLDER = "springqc-python"
#: Packages that conda's Python brings along, and springqc does not use. Windows 10 has the C runtime `ucrt` itself.
LEFT_OUT = {"ca-certificates", "packaging", "pip", "setuptools", "tk", "tzdata", "ucrt", "vcomp14", "wheel"}
_UNUSED_MODULES = ("ensurepip", "idlelib", "lib2to3", "site-packages", "test", "tkinter", "turtledemo", "venv")


def fetch_from_conda(prefix: Path, *packages: str) -> None:
    subprocess.run(
        ["micromamba", "create", "--quiet", "--yes", "--prefix", prefix, "--platform", "win-64",
         "--override-channels", "--channel", "conda-forge", *packages],
        check=True,
    )  # fmt: skip


def copy_python(prefix: Path, files: list[str], runtime: Path) -> None:
    """Lay these files of a conda environment out as a Python that needs no activation, and heeds no other Python."""
    for name in files:
        if target := _place_of(Path(name)):
            (runtime / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(prefix / name, runtime / target)
    # With this file, Python ignores PYTHONPATH, PYTHONHOME, the registry and the folder in which it is started.
    search_path = "DLLs\nLib\nLib\\site-packages\n"
    (runtime / f"python{VERSION.replace('.', '')}._pth").write_text(search_path, encoding="ascii")


def _place_of(file: Path) -> Path | None:
    match file.parts:
        case (_,) if file.suffix in (".exe", ".dll"):
            return file
        case ("DLLs", name) if file.suffix == ".pyd" and not name.startswith(("_test", "_tkinter")):
            return file
        case ("Library", "bin", name) if file.suffix == ".dll":
            # Beside python.exe, Windows finds it before any library of that name on the PATH.
            return Path(name)
        case ("Lib", module, *_) if module not in _UNUSED_MODULES and file.suffix != ".pyc":
            return file
    return None


def _uv(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *arguments, "--python", sys.executable], check=True)


def install_libraries(project: Path, scratch: Path, site: Path) -> None:
    """Build the project's wheel, and install it with its extras as Windows needs them."""
    _uv("build", "--wheel", "--out-dir", scratch, project)
    (wheel,) = scratch.glob("*.whl")
    _uv(
        "pip", "install", "--python-platform", "x86_64-pc-windows-msvc", "--only-binary", ":all:",
        "--refresh-package", "springqc", "--link-mode", "copy", "--target", site, f"{wheel}[postgres,sign]",
    )  # fmt: skip
    # The scripts and this note name paths of the computer that builds.
    shutil.rmtree(site / "bin")
    for note in site.glob("*.dist-info/direct_url.json"):
        note.unlink()
    for library in ("numpy", "pandas", "scipy"):
        for tests in sorted((site / library).rglob("tests"), reverse=True):
            shutil.rmtree(tests)


def compile_bytecode(runtime: Path) -> None:
    """Compile every module, so that the first start is quick and writes nothing that the uninstaller does not know."""
    by_contents = py_compile.PycInvalidationMode.CHECKED_HASH
    if not compileall.compile_dir(runtime, quiet=1, workers=0, stripdir=str(runtime), invalidation_mode=by_contents):
        sys.exit("Some modules cannot be compiled; see above.")


def write_command(path: Path) -> None:
    """Write springqc.exe as pip does: distlib's starter, the way to its Python, and a zip file of what to run."""
    starter = Path(str(distribution("distlib").locate_file("distlib/t64.exe"))).read_bytes()
    python = f"#!<launcher_dir>\\..\\{FOLDER}\\python.exe\r\n".encode()
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", "from springqc.__main__ import run\n\nrun()\n")
    path.parent.mkdir()
    path.write_bytes(starter + python + script.getvalue())
