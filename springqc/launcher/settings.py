"""The file that says what `springqc serve` is told by its options.

No page writes it. So, as with those options, only somebody at the server's computer can let the page open a folder or
a port on the network.
"""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from springqc.base.config import MAX_CONFIG_BYTES, Name, Section, Whole, parse_toml, toml_text, validate
from springqc.base.errors import InputError
from springqc.base.files import read_file, write_whole
from springqc.base.messages import Message

TEMPLATE = r"""# How springqc starts from the Start menu.
# To use a setting, take away the # before it, and write your own value. Save this file.
# Then choose "Stop springqc" in the Start menu, and start springqc again.

# The folders into which testing machines export their files. Write each one whole, between 'single quotes'.
# watch = ['C:\Exports', '\\tester\results']

# The COM ports of this computer need no setting: choose them in the page, under Rig.
# An instrument behind a serial device server is named here, with its profile.
# rigs = { 'socket://192.168.1.50:4001' = 'mark10' }

# The port of the page. Without this setting it is 8000, or the next free one.
# port = 8000

# Whether other computers may reach the page. Add an account under Settings first.
# Passwords then cross the network without encryption.
# network = true

# Further names under which other computers reach this one.
# allow_hosts = ['qc.example.com']
"""

_QUOTES = Message("launcher.quotes", "write each folder whole, between single quotes, as in 'C:\\Exports'")


def _whole_path(text: str) -> str:
    """Refuse a path that depends on where the server starts, or in which TOML has taken \\t for a tab."""
    if not Path(text).is_absolute() or any(letter < " " for letter in text):
        raise ValueError(_QUOTES)
    return text


class Settings(Section):
    watch: list[Annotated[str, AfterValidator(_whole_path)]] = Field(default_factory=list)
    #: By port, the profile of its instrument.
    rigs: dict[Name, Name] = Field(default_factory=dict)
    port: Annotated[Whole, Field(ge=1, le=65535)] | None = None
    network: bool = False
    allow_hosts: list[Name] = Field(default_factory=list)


def load_settings(path: Path) -> Settings:
    if not path.exists():
        return Settings()
    text = toml_text(read_file(path, MAX_CONFIG_BYTES))
    try:
        data = parse_toml(text, path)
    except InputError as error:
        # Between double quotes, the backslashes of a Windows path are the likeliest fault.
        raise InputError([*error.faults, _QUOTES]) from error
    return validate(Settings, data, path)


def write_template_if_missing(path: Path) -> None:
    if not path.exists():
        write_whole(path, TEMPLATE.encode())
