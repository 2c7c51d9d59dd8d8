"""What the program has to say, as values: a reason, a note, a warning, a question or an error.

Code chooses by a message's `code` and `arguments`, and never by its words. A message is also a `str`, its English
sentence as a terminal shows it, since that is what released programs get from `notes`, `reasons` and `faults`.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from datetime import date
from pathlib import PurePath
from typing import Any, Literal, Self, TypeAlias

#: Where a message is shown. Commands, the JSON and Python programs get the terminal's words.
Front = Literal["terminal", "page"]
#: The part of the page on which an action is taken.
Destination = Literal["reading", "inspect", "lot", "lots", "part", "parts", "stations", "settings", "login"]
#: A path is shown whole in a terminal. The page shows its last name alone, and so nothing of the server's folders.
Argument: TypeAlias = "str | int | float | date | PurePath | Place | tuple[Argument, ...]"

#: The code of words that are not ours, such as a library's, or those of a record that has no code for them.
UNCODED = "text"
#: The code of a user's words that were given in several languages.
BY_LANGUAGE = "text.by-language"
#: A place names so many rows or columns, and counts the rest.
_MOST_NAMED = 10
#: Only names stand in a template's braces. It is never given to `str.format`, which could run more than that.
BLANK = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class Place:
    """What a message is about. Rows and columns are numbered as the file counts them, from 1.

    >>> str(Place("lot.xlsx", "Forces", rows=(14,), columns=(3,)))
    'lot.xlsx, sheet "Forces", row 14, column 3'
    """

    #: A file's name or path; or a message that names what stands for one, such as the records or an option.
    file: "str | PurePath" = ""
    sheet: str = ""
    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()
    #: The key in a part file, a profile or a form.
    key: str = ""
    #: How a person knows the cells, such as by their header. It is shown in place of the numbers.
    cells: str = ""
    #: How a person knows the file and its sheet, or all the files. It is shown in place of their names.
    source: str = ""
    #: The same thing in further files, and the words that say so.
    also: "tuple[Place, ...]" = ()
    more: str = ""

    def __str__(self) -> str:
        return self.worded("terminal")

    def worded(self, front: Front) -> str:
        return self.described().worded(front)

    def described(self) -> "Message":
        """Give the place in words that can be translated."""
        pieces: list[Argument] = [self.source or self.file]
        if self.sheet and not self.source:
            pieces.append(Message("place.in-sheet", 'sheet "{name}"', name=self.sheet))
        if self.cells:
            pieces.append(self.cells)
        else:
            pieces += [_rows(self.rows), _columns(self.columns)]
        pieces.append(self.key)
        named = Message("list", "{items}", items=tuple(piece for piece in pieces if piece))
        return Message("joined.clauses", "{first}; {second}", first=named, second=self.more) if self.more else named

    @property
    def files(self) -> "list[str | PurePath]":
        """The names of all the files that it is in."""
        return list(dict.fromkeys(place.file for place in (self, *self.also) if place.file))

    def to_dict(self) -> dict[str, Any]:
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: _to_json(value) for name, value in given.items() if value}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        known = [field.name for field in fields(cls) if field.name in data]
        given: dict[str, Any] = {name: _from_json(data[name]) for name in known}
        return cls(**given)


def _rows(numbers: tuple[int, ...]) -> str:
    if len(numbers) > 1:
        return Message("place.in-rows", "rows {numbers}", numbers=_first_of(numbers))
    return Message("place.in-row", "row {number}", number=numbers[0]) if numbers else ""


def _columns(numbers: tuple[int, ...]) -> str:
    if len(numbers) > 1:
        return Message("place.in-columns", "columns {numbers}", numbers=_first_of(numbers))
    return Message("place.in-column", "column {number}", number=numbers[0]) if numbers else ""


def _first_of(numbers: tuple[int, ...]) -> Argument:
    if len(numbers) <= _MOST_NAMED:
        return numbers
    return Message("list.cut", "{items} and {more} more", items=numbers[:_MOST_NAMED], more=len(numbers) - _MOST_NAMED)


class Figure(str):
    """A number as it is printed, and perhaps a space and its unit. Its decimal mark follows a paper's language.

    Any other text is never changed, so that clause 7.7 and spring 1.2 keep their points.
    """

    __slots__ = ()


class Message(str):
    """A whole sentence with named arguments, so that it can be translated. Its place is put before it.

    >>> fault = Message("cell.no-number", '"{text}" is not a number', Place("lot.csv", rows=(14,)), text="12..5")
    >>> fault, fault.code, fault.arguments
    ('lot.csv, row 14: "12..5" is not a number', 'cell.no-number', {'text': '12..5'})
    """

    code: str
    template: str
    place: Place | None
    arguments: Mapping[str, Argument]

    def __new__(cls, code: str, template: str, place: Place | None = None, /, **arguments: Argument) -> Self:
        message = super().__new__(cls, _sentence(template, place, arguments, "terminal"))
        message.code = code
        message.template = template
        message.place = place
        message.arguments = arguments
        return message

    def __reduce__(self) -> tuple[Callable[..., "Message"], tuple[dict[str, Any]]]:
        return Message.from_dict, (self.to_dict(),)

    def worded(self, front: Front) -> str:
        """Give the sentence as this front shows it. Users' own words are the same in each."""
        return _sentence(self.template, self.place, self.arguments, front)

    def at(self, place: Place | None) -> "Message":
        """Give the same message about another place, or about none."""
        return Message(self.code, self.template, place, **self.arguments)

    def with_arguments(self, arguments: Mapping[str, Argument]) -> "Message":
        """Give the same message with other values for some of its arguments."""
        return Message(self.code, self.template, self.place, **{**self.arguments, **arguments})

    @property
    def remedies(self) -> list["Action"]:
        """The actions that it names, at any depth."""
        return list(_actions_in(tuple(self.arguments.values())))

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"code": self.code, "text": str(self), "template": self.template}
        data["arguments"] = {name: _to_json(value) for name, value in self.arguments.items()}
        if types := {name: kind for name, value in self.arguments.items() if (kind := _type_of(value))}:
            data["types"] = types
        if self.place:
            data["place"] = self.place.to_dict()
        return data

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> "Message":
        """Rebuild a stored message. It keeps the wording that it was stored with."""
        types = data.get("types", {})
        arguments = {name: _typed(_from_json(value), types.get(name)) for name, value in data["arguments"].items()}
        if "on_page" in data:
            return Action(data["code"], data["template"], data["on_page"], data.get("leads_to"), **arguments)
        place = Place.from_dict(data["place"]) if "place" in data else None
        return Message(data["code"], data["template"], place, **arguments)


class Action(Message):
    """Something that the user can do or set: an option in a terminal, and a field or a link in the page.

    It is an argument of the message whose remedy it is.

    >>> name = Action("action.name", "give it with --by", "type it under “Your name”")
    >>> Message("name.missing", "your name is missing; {remedy}", remedy=name).worded("page")
    'your name is missing; type it under “Your name”'
    """

    on_page: str
    leads_to: Destination | None

    def __new__(
        cls, code: str, in_terminal: str, on_page: str, leads_to: Destination | None = None, /, **arguments: Argument
    ) -> Self:
        action = super().__new__(cls, code, in_terminal, None, **arguments)
        action.on_page = on_page
        action.leads_to = leads_to
        return action

    def worded(self, front: Front) -> str:
        template = self.on_page if front == "page" else self.template
        return _sentence(template, None, self.arguments, front)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"on_page": self.on_page, "leads_to": self.leads_to}


def as_message(text: str) -> Message:
    """Give a message as it is, and any other text as one with no code of its own."""
    return text if isinstance(text, Message) else Message(UNCODED, "{text}", text=text)


def by_language(text: str, versions: Mapping[str, str]) -> Message:
    """Give a user's words with their versions by language. `text` stands for any language that has none."""
    return Message(BY_LANGUAGE, "{text}", text=text, versions=tuple(versions.items()))


def sentences(*several: str) -> Message:
    """Put whole sentences one after the other. Empty ones are left out.

    >>> sentences("It failed.", "", "Sort it.")
    'It failed. Sort it.'
    """
    given = {f"s{number}": sentence for number, sentence in enumerate(filter(None, several), 1)}
    return Message("sentences", " ".join(f"{{{name}}}" for name in given), **given)


def worded(value: Argument, front: Front) -> str:
    """Give any argument as a front shows it. A tuple is a list with commas."""
    if isinstance(value, Message) and front == "terminal":
        return value
    if isinstance(value, Message | Place):
        return value.worded(front)
    if isinstance(value, tuple):
        return ", ".join(worded(item, front) for item in value)
    if isinstance(value, PurePath) and front == "page":
        return value.name
    # A line break in what is quoted from a file must not start a line of its own.
    return " ".join(str(value).splitlines())


def _sentence(template: str, place: Place | None, arguments: Mapping[str, Argument], front: Front) -> str:
    text = BLANK.sub(lambda blank: worded(arguments[blank[1]], front), template)
    where = place.worded(front) if place else ""
    return f"{where}: {text}" if where and text else where or text


def _actions_in(value: Argument) -> Iterator[Action]:
    if isinstance(value, Action):
        yield value
    elif isinstance(value, Message):
        yield from value.remedies
    elif isinstance(value, tuple):
        for item in value:
            yield from _actions_in(item)


def _to_json(value: Argument) -> Any:
    if isinstance(value, Message):
        return value.to_dict()
    if isinstance(value, Place):
        return {"place": value.to_dict()}
    if isinstance(value, tuple):
        return [_to_json(item) for item in value]
    if isinstance(value, PurePath):
        return {"path": str(value)}
    # JSON has no infinite number, and numpy's numbers and dates are not JSON's.
    if type(value) is int or (type(value) is float and abs(value) < float("inf")):
        return value
    return str(value)


def _type_of(value: Argument) -> Any:
    """Name the type of a figure or a date, which JSON has as mere text. For a tuple, name that of each item."""
    if isinstance(value, tuple):
        types = [_type_of(item) for item in value]
        return types if any(types) else None
    if isinstance(value, Figure) or (isinstance(value, float) and type(value) is not float):
        return "figure"
    return "date" if type(value) is date else None


def _typed(value: Argument, kind: Any) -> Argument:
    if isinstance(value, tuple) and isinstance(kind, list):
        return tuple(_typed(item, own) for item, own in zip(value, kind, strict=True))
    if kind == "figure":
        return Figure(value)
    return date.fromisoformat(str(value)) if kind == "date" else value


def _from_json(data: Any) -> Argument:
    if isinstance(data, list):
        return tuple(_from_json(item) for item in data)
    if not isinstance(data, dict):
        value: Argument = data
        return value
    if "code" in data:
        return Message.from_dict(data)
    return PurePath(data["path"]) if "path" in data else Place.from_dict(data["place"])
