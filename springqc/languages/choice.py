"""The language of a paper, or its two languages, and whole documents put into them."""

from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass, replace
from datetime import date
from typing import Any, Self, TypeVar

from reports import Attachment, Chart, Document, Heading, Letterhead, Signatures
from springqc.base.errors import InputError
from springqc.base.messages import Argument, Figure, Front, Message, Place
from springqc.base.tags import ENGLISH
from springqc.languages.folders import own_fonts
from springqc.languages.language import Language
from springqc.languages.wording import Wording

BESIDE = " / "
BELOW = "\n"
#: What is set on one line has its two languages side by side. All else has the second below the first.
_ON_ONE_LINE = (Document, Heading, Letterhead, Signatures, Chart, Attachment)
_PAGE_NUMBERS = Message("page.numbers", "Page {page} of {pages}", page="{page}", pages="{pages}")

#: Words one value of a document. It is given what is to stand between two languages.
_Say = Callable[[Argument, str], str]
_Part = TypeVar("_Part")


@dataclass(frozen=True)
class Languages:
    """One language or a pair. Figures and dates follow the first.

    >>> from springqc.base.errors import count
    >>> Languages.named("de+en").beside(count(2, "spring"))
    '2 Federn / 2 springs'
    """

    members: tuple[Language, ...]
    front: Front = "terminal"

    @classmethod
    def named(cls, name: str | None = None, front: Front = "terminal") -> Self:
        """Read the catalogues for a name such as de or de+en. No name is English.

        Raises InputError for an unknown language or a damaged catalogue.
        """
        # In a web address that nobody encoded, the plus arrives as a space.
        names = (name or "").replace("+", " ").split() or [ENGLISH]
        if len(names) > 2:
            fault = Message("language.too-many", "a paper has one language or two; give a pair such as de+en")
            raise InputError(fault)
        by_code = {language.code: language for language in map(Language.named, names)}
        return cls(tuple(by_code.values()), front)

    @classmethod
    def english(cls, front: Front = "terminal") -> Self:
        """Give English as the source has it, whatever a works' catalogue says."""
        return cls((Language(ENGLISH),), front)

    @property
    def code(self) -> str:
        """Its name in the one spelling that is stored, such as de+en."""
        return "+".join(language.code for language in self.members)

    @property
    def first(self) -> Language:
        return self.members[0]

    def each(self, value: Argument) -> list[str]:
        """Word a value in each language. What reads the same in both is given once."""
        return list(dict.fromkeys(wording.of(value) for wording in self._wordings()))

    def beside(self, value: Argument) -> str:
        return BESIDE.join(self.each(value))

    def below(self, value: Argument) -> str:
        return BELOW.join(self.each(value))

    def worded(self, part: _Part) -> _Part:
        """Word every message, figure and date in a block, a label or a list."""
        said: _Part = _mapped(part, lambda value, between: between.join(self.each(value)), BELOW)
        return said

    def document(self, document: Document) -> Document:
        """Word every message, figure and date of a document, and give it its language and the works' fonts."""
        document = replace(document, language=self.first.code, font_folders=[own_fonts()])
        if self.code == ENGLISH and not self.first.translations and self.front == "terminal":
            return document
        return replace(self.worded(document), page_numbers=self.below(_PAGE_NUMBERS))

    def lacking(self, content: object) -> dict[str, list[Message]]:
        """List by language the messages of a document, or of a list, that it would leave in English."""
        wordings = [wording for wording in self._wordings() if wording.language.code != ENGLISH]
        if not wordings:
            return {}
        if isinstance(content, Document):
            content = [content, _PAGE_NUMBERS]
        _mapped(content, lambda value, _: "".join(wording.of(value) for wording in wordings), BELOW)
        return {wording.language.code: wording.lacking for wording in wordings if wording.lacking}

    def _wordings(self) -> list[Wording]:
        return [Wording(language, self.first, len(self.members) > 1, self.front) for language in self.members]


def _mapped(value: Any, say: _Say, between: str) -> Any:
    """Copy any part of a document with its words said anew. It goes by fields, so a new kind of block needs no line."""
    if isinstance(value, Message | Figure | Place) or type(value) is date:
        return say(value, between)
    if is_dataclass(value) and not isinstance(value, type):
        between = BESIDE if isinstance(value, _ON_ONE_LINE) else BELOW
        return replace(value, **{x.name: _mapped(getattr(value, x.name), say, between) for x in fields(value)})
    if isinstance(value, list | tuple):
        items = [_mapped(item, say, between) for item in value]
        make = getattr(value, "_make", type(value))
        return make(items)
    return value
