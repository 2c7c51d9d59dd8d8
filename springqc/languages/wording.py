"""Any message or argument in the words of one language."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from springqc.base.messages import BLANK, BY_LANGUAGE, Action, Argument, Figure, Front, Message, Place, worded
from springqc.languages.language import Language, has_words

#: In a pair of languages these templates stand for both, so that their figures are printed once.
_SHARED_BY_A_PAIR = {"limits.between": "{lower} … {upper}"}


@dataclass
class Wording:
    language: Language
    #: Whose decimal mark and dates are used. One paper never has 1,250 beside 1.250.
    first: Language
    is_paired: bool
    front: Front
    #: The messages that were left in English so far, since the language has no translation of them.
    lacking: list[Message] = field(default_factory=list)

    def of(self, value: Argument) -> str:
        """Word a value by its type. Plain text is a user's, and is never changed."""
        if isinstance(value, Message):
            return self._message(value)
        if isinstance(value, Place):
            return self._message(value.described())
        if isinstance(value, tuple):
            return ", ".join(map(self.of, value))
        if isinstance(value, Figure | float):
            return self.first.figure(str(value))
        if type(value) is date:
            return self.first.day(value)
        return worded(value, self.front)

    def _message(self, message: Message) -> str:
        if message.code == BY_LANGUAGE:
            versions: Any = message.arguments["versions"]
            return self.of(dict(versions).get(self.language.code, message.arguments["text"]))
        text = BLANK.sub(lambda blank: self.of(message.arguments[blank[1]]), self._template(message))
        where = self.of(message.place) if message.place else ""
        return f"{where}: {text}" if where and text else where or text

    def _template(self, message: Message) -> str:
        if self.is_paired and message.code in _SHARED_BY_A_PAIR:
            return _SHARED_BY_A_PAIR[message.code]
        english = message.on_page if isinstance(message, Action) and self.front == "page" else message.template
        own = self.language.template(message.code, english, message.arguments.get("number"))
        if own is None and has_words(english):
            self.lacking.append(message)
        return own or english
