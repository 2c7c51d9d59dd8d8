"""One language: its words for our messages, and its way of writing figures and dates."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Self

from springqc.base.errors import InputError
from springqc.base.messages import BLANK, Message
from springqc.base.tags import ENGLISH, code_of
from springqc.languages.folders import catalogue_files

if TYPE_CHECKING:
    from babel import Locale

    from springqc.languages.catalogue import Key, Translation

#: A catalogue may translate these two like any message. Where it does not, Babel's data on the language decide.
DATE = Message("format.date", "{year}-{month}-{day}", year="", month="", day="")
DECIMAL = Message("format.decimal", "{whole}.{fraction}", whole="", fraction="")
#: Listing our own languages then needs no Babel.
_NAMES = {ENGLISH: "English", "de": "Deutsch", "hi": "हिन्दी"}


def has_words(template: str) -> bool:
    """Tell whether a template has anything to translate.

    >>> has_words("{items} and {more} more"), has_words("{first}; {second}")
    (True, False)
    """
    return any(map(str.isalpha, BLANK.sub("", template)))


@dataclass(frozen=True)
class Language:
    code: str
    translations: "Mapping[Key, Translation]" = field(default_factory=dict, repr=False)

    @classmethod
    def named(cls, name: str) -> Self:
        """Read a language's catalogues. Raises InputError if it has none, or if one is damaged."""
        files = catalogue_files()
        code = code_of(name)
        if code is None or code not in files:
            fault = Message(
                "language.unknown",
                'there is no language "{name}"; use one of {known}, or a pair such as de+en',
                name=name,
                known=tuple(files),
            )
            raise InputError(fault)
        if not files[code]:
            return cls(code)
        from springqc.languages.catalogue import translations

        return cls(code, {key: found for path in files[code] for key, found in translations(path, code).items()})

    @property
    def name(self) -> str:
        """What the language calls itself."""
        if self.code in _NAMES:
            return _NAMES[self.code]
        locale = self._locale()
        return (locale and locale.get_display_name()) or self.code

    def template(self, code: str, english: str, number: object = None) -> str | None:
        """Give a message's template in this language, or None if it has no translation of just these words."""
        if found := self.translations.get((code, english)):
            return found.template(number)
        return english if self.code == ENGLISH else None

    def figure(self, text: str) -> str:
        """Give a printed number this language's decimal mark. Its digits and its unit stay as they are."""
        number, space, unit = text.partition(" ")
        whole, point, fraction = number.partition(".")
        if not point:
            return str(text)
        if template := self._format(DECIMAL):
            return _filled(template, whole=whole, fraction=fraction) + space + unit
        locale = self._locale()
        mark = locale.number_symbols["latn"]["decimal"] if locale else "."
        return f"{whole}{mark}{fraction}{space}{unit}"

    def day(self, day: date) -> str:
        if template := self._format(DATE):
            return _filled(template, year=f"{day.year:04}", month=f"{day.month:02}", day=f"{day.day:02}")
        from babel.dates import format_date

        locale = self._locale()
        return format_date(day, locale=locale) if locale else day.isoformat()

    def _format(self, message: Message) -> str | None:
        return self.template(message.code, message.template)

    def _locale(self) -> "Locale | None":
        from babel import Locale, UnknownLocaleError

        try:
            return Locale.parse(self.code, sep="-")
        except (UnknownLocaleError, ValueError):
            return None


def _filled(template: str, **texts: str) -> str:
    return BLANK.sub(lambda blank: texts[blank[1]], template)
