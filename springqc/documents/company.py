"""The maker's details, set once in a TOML file."""

import io
import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import tomli_w
from pydantic import AfterValidator, BeforeValidator, Field

from springqc.base.config import MAX_CONFIG_BYTES, Name, Section, Text, parse_toml, toml_text, validate
from springqc.base.errors import InputError
from springqc.base.files import read_file, write_whole
from springqc.base.folders import setting
from springqc.base.messages import Action, Message, Place

MAX_LOGO_BYTES = 5 * 2**20


def _lines(value: object) -> object:
    return "\n".join(map(str, value)) if isinstance(value, list) else value


def _web_address(text: str) -> str:
    if text and not re.fullmatch(r"https?://\S{1,200}", text):
        raise ValueError(
            Message(
                "company.bad-address",
                '"{text}" is not a web address; give one of up to 200 characters that begins with https:// or http://',
                text=text[:40],
            )
        )
    return text


def _prefix(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9/._-]{0,20}", text):
        raise ValueError(
            Message(
                "company.bad-prefix",
                '"{text}" cannot begin a certificate\'s number; use up to 20 plain letters, digits and the signs / . '
                "_ -",
                text=text[:40],
            )
        )
    return text


class Company(Section):
    name: Name
    address: Annotated[Text, Field(max_length=500), BeforeValidator(_lines)] = ""
    phone: Text = ""
    email: Text = ""
    website: Text = ""
    #: Where customers reach the page that verifies a certificate. Certificates print it.
    verify_url: Annotated[Text, AfterValidator(_web_address)] = ""
    #: Paths count from the settings file's folder.
    logo: Text = ""
    key: Text = ""
    #: What certificate numbers begin with.
    prefix: Annotated[Text, AfterValidator(_prefix)] = "C-"

    @property
    def lines(self) -> list[str]:
        contact = " · ".join(filter(None, (self.phone, self.email, self.website)))
        return [*self.address.splitlines(), contact] if contact else self.address.splitlines()

    def logo_image(self) -> bytes | None:
        return logo_png(read_file(beside(self.logo), MAX_LOGO_BYTES).data, Path(self.logo)) if self.logo else None


def company_path() -> Path:
    return setting("SPRINGQC_COMPANY", "company.toml")


def beside(name: str) -> Path:
    return company_path().parent / Path(name).expanduser()


def load_company() -> Company:
    if not (path := company_path()).is_file():
        remedy = Action(
            "action.set-company",
            'write this file, with at least name = "…"',
            "an admin enters them under Settings",
            "settings",
        )
        # The page has a form for the details, and says nothing of their file.
        file = Action("company.file", "{path}", "", path=path)
        raise InputError(
            Message(
                "company.not-set", "a certificate needs the company's details; {remedy}", Place(file), remedy=remedy
            )
        )
    return validate(Company, parse_toml(toml_text(read_file(path, MAX_CONFIG_BYTES)), path), path)


def company_if_set() -> Company | None:
    return load_company() if company_path().is_file() else None


def save_company(company: Company, logo: bytes | None = None) -> None:
    png = logo_png(logo, "the logo") if logo else None
    company_path().parent.mkdir(parents=True, exist_ok=True)
    if png:
        company = company.model_copy(update={"logo": "company-logo.png"})
        write_whole(beside(company.logo), png)
    write_whole(
        company_path(), tomli_w.dumps(company.model_dump(exclude_defaults=True), multiline_strings=True).encode()
    )


def name_the_key(company: Company, name: str) -> Company:
    """Only that line of the file changes, so that the comments in it stay."""
    company, path = company.model_copy(update={"key": name}), company_path()
    text = toml_text(read_file(path, MAX_CONFIG_BYTES)) if path.is_file() else ""
    edited = re.sub(r"(?m)^key\s*=.*\n?", "", text).rstrip() + "\n" + tomli_w.dumps({"key": name})
    with suppress(InputError):
        if validate(Company, parse_toml(edited, path), path) == company:
            write_whole(path, edited.encode())
            return company
    save_company(company)
    return company


def logo_png(data: bytes, where: str | Path) -> bytes:
    """In RGB on white, which PDF/A allows whatever the original was."""
    from PIL import Image

    try:
        image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP")).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(
            Message("company.bad-logo", "this is not a readable picture; use a PNG or JPEG", Place(where))
        ) from error
    image.thumbnail((900, 600))
    flat, png = Image.new("RGB", image.size, "white"), io.BytesIO()
    flat.paste(image, mask=image)
    flat.save(png, "PNG")
    return png.getvalue()
