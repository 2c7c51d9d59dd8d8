"""Q-DAS ASCII transfer files, turned into a grid for each part, with a row for each spring."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING

from springqc.base.errors import InputError
from springqc.base.messages import Message, Place
from springqc.base.rounding import figure
from springqc.measurements.formats.grid import MAX_COLUMNS, Grid, Looks, check_size
from springqc.measurements.formats.spans import place_of

if TYPE_CHECKING:
    from springqc.measurements.layouts.headers import Matcher

_BETWEEN_CHARACTERISTICS, _BETWEEN_FIELDS = "\x0f", "\x14"
_KEY = re.compile(r"(K\d{4})(?:/(\d{1,5}))?(/\S*)?(?:\s|$)")
_PLAIN = re.compile(r"[-+]?\d+(\.\d*)?([eE][-+]?\d+)?")
#: The fields of a value line, in their order: for a measured value, and for a count of faults.
_MEASURED_FIELDS = ("K0001", "K0002", "K0004", "K0005", "K0006", "K0007", "K0008", "K0010", "K0011", "K0012")
_COUNTED_FIELDS = ("K0020", "K0021", "", *_MEASURED_FIELDS[1:])
#: K2004 of an attribute and of the two kinds of error log sheet.
_COUNTED_KINDS = ("1", "5", "6")
#: K0002 of an empty place, and of a deleted value, after which the next moves up.
_EMPTY, _DELETED = "255", "256"
#: K0020 is the number of pieces times this.
ONE_PIECE = 1000
#: What is said of each value, as columns that the rules for any sheet then look at.
_BESIDE = {"K0014": "id", "K0006": "Lot", "K0005": "Event", "K0009": "Remark"}
_LIMITS = {"K2110": "Lower limit", "K2111": "Upper limit"}
#: A limit may be given by its signed distance from the nominal value instead.
_NOMINAL = "K2101"
_ALLOWANCES = {"K2110": "K2112", "K2111": "K2113"}
_OF_THE_LIMITS = frozenset({_NOMINAL, *_LIMITS, *_ALLOWANCES.values()})
_OF_A_VALUE = frozenset({"K0001", "K0002", "K0020", "K0021", *_BESIDE})
#: A keyed line that holds none of the figures that are read, or the batch in a value line.
_TEXT_FIELD = re.compile(rb"(?m)^K(?!000[12]|002[01]|2004|2101|211[0-3])\d{4}[/\d]* [^\r\n]*|\x14#[^\x0f\x14\r\n]*")
#: No field is longer than this. A longer stretch of NUL bytes is a part of the file that was lost.
LONGEST_TEXT = 255


@dataclass
class _Characteristic:
    part: int = 1
    fields: dict[str, str] = field(default_factory=dict)
    #: The fields of each value by its number, which counts from 1 unless the file gives it.
    numbered: dict[int, dict[str, str]] = field(default_factory=dict)
    highest: int = 0
    #: The value to which a field without a number belongs.
    latest: dict[str, str] | None = None
    #: The values in the order of the part's springs, once the file is read.
    values: list[dict[str, str]] = field(default_factory=list)

    def value(self, number: int | None = None) -> dict[str, str]:
        """Give the fields of the value of this number, or begin the next value."""
        number = number or self.highest + 1
        self.highest = max(self.highest, number)
        self.latest = self.numbered.setdefault(number, {})
        return self.latest

    def take(self, code: str, text: str) -> None:
        if code.startswith("K2"):
            # A limit that is given twice has been written under the wrong number once, and cannot be trusted.
            self.fields[code] = "" if code in _OF_THE_LIMITS and code in self.fields else text
        elif code == "K0001" or (code in ("K0020", "K0021") and (self.latest is None or code in self.latest)):
            self.value()[code] = text
        elif self.latest is not None:
            self.latest[code] = text

    def limits(self) -> list[str]:
        """Give the lower and the upper limit, as they are stated or as the allowances make them."""
        nominal, below, above = (_decimal(self.fields.get(code, "")) for code in (_NOMINAL, *_ALLOWANCES.values()))
        # Two allowances of 0 are fields that were left empty. Two equal ones are a ± without its signs.
        if nominal is None or below == above == 0:
            return [self.fields.get(code, "") for code in _LIMITS]
        if below is not None and below == above:
            below, above = (sign * abs(below) for sign in (-1, 1))
        derived = ("" if allowance is None else f"{nominal + allowance:f}" for allowance in (below, above))
        return [self.fields.get(code, "").strip() or limit for code, limit in zip(_LIMITS, derived, strict=True)]


def _decimal(text: str) -> Decimal | None:
    text = text.strip().replace(",", ".")
    return Decimal(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?0*\d{1,2})?", text) else None


def without_padding(data: bytes) -> bytes:
    """Put spaces for the NUL bytes with which some programs end or fill a text field."""
    if b"\0" * (LONGEST_TEXT + 1) in data:
        return data
    return _TEXT_FIELD.sub(lambda found: found[0].replace(b"\0", b" "), data)


def is_qdas(data: bytes) -> bool:
    return bool(re.match(rb"\s*K\d{4}(/\d+)* [^\n]*\n\s*K\d{4}", data[:2000]))


@dataclass
class _File:
    where: str
    found: dict[int, _Characteristic] = field(default_factory=dict)
    common: dict[str, str] = field(default_factory=dict)
    #: By a value's number, the fields that hold for that value of every characteristic.
    common_to_values: dict[int, dict[str, str]] = field(default_factory=dict)
    #: The number of each part, by its index.
    parts: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)
    part: int = 1
    #: The number of the line that is being read.
    line: int = 0

    def characteristic(self, index: int) -> _Characteristic:
        return self.found.setdefault(index, _Characteristic(self.part))

    def is_counted(self, item: _Characteristic) -> bool:
        return item.fields.get("K2004", self.common.get("K2004", "")).strip() in _COUNTED_KINDS

    def read(self, line: str) -> None:
        if not (keyed := _KEY.match(line)):
            if line.strip():
                self._value_line(line)
            return
        code, text, index = keyed[1], line[keyed.end() :].strip(" "), keyed[2]
        if code.startswith("K1"):
            again = code == "K1001" and not index and self.part in self.parts
            self.part = int(index or 0) or self.part + again
            self.parts |= {self.part: text} if code == "K1001" else {}
            self.remarks |= {self.part: text} if code == "K1900" else {}
        if not code.startswith("K2") and code not in _OF_A_VALUE:
            return
        # Further numbers after the value's belong to a gauge study.
        number = re.fullmatch(r"/0*([1-9]\d{0,8})(?:/0)*", keyed[3] or "") if index and code in _OF_A_VALUE else None
        if (keyed[3] and not number) or int(index or 0) > MAX_COLUMNS or (index == "0" and code == "K0001"):
            raise InputError(
                Message(
                    "qdas.key",
                    'the key "{key}" is of a form that is not read; export the file again, or as CSV',
                    self.place,
                    key=keyed[0].strip(),
                )
            )
        if number:
            self._numbered_field(int(index), int(number[1]), code, text)
        elif index and not int(index):
            self.common[code] = text
            for item in self.found.values():
                item.take(code, text)
        elif code == "K0001" and not index:
            self._value_line(text)
        elif code == "K0001":
            self._value(self.characteristic(int(index)), text)
        else:
            for i, portion in [(int(index), text)] if index else enumerate(text.split(_BETWEEN_CHARACTERISTICS), 1):
                self.characteristic(i).take(code, portion)

    @property
    def place(self) -> Place:
        return Place(self.where, cells=Message("cells.line", "line {number}", number=self.line))

    def _numbered_field(self, index: int, number: int, code: str, text: str) -> None:
        """Take a field whose key has the value's number, as K0001/2/5 has the fifth of the second characteristic."""
        if not index:
            self.common_to_values.setdefault(number, {})[code] = text
            return
        item = self.characteristic(index)
        fields = self._fields(item, text) if code == "K0001" else {code: text}
        value = item.value(number)
        if any(value.get(key, new) != new for key, new in fields.items() if key in ("K0001", "K0021")):
            raise InputError(
                Message(
                    "qdas.value-twice",
                    "characteristic {index} has two different values with the number {number}; export the file again",
                    self.place,
                    index=index,
                    number=number,
                )
            )
        value |= fields

    def align(self, items: list[_Characteristic]) -> list[int]:
        """Put the values of one part's characteristics side by side, and give the numbers that they have."""
        numbers = sorted(set[int]().union(*(item.numbered for item in items)))
        check_size(self.where, len(numbers), len(items))
        for item in items:
            for number in self.common_to_values.keys() & item.numbered.keys():
                item.numbered[number] = self.common_to_values[number] | item.numbered[number]
            values = (item.numbered.get(number, {}) for number in numbers if number <= item.highest)
            item.values = [value for value in values if value.get("K0002", "").strip() != _DELETED]
        return numbers

    def _value_line(self, line: str) -> None:
        portions = line.split(_BETWEEN_CHARACTERISTICS)
        if len(portions) == 1 and len(self.found) > 1:
            portions = self._unseparated(line)
        for index, portion in enumerate(portions, 1):
            self._value(self.characteristic(index), portion)
        # A short line must not let the next spring's values move up.
        for item in (item for index, item in self.found.items() if index > len(portions)):
            item.value()

    def _unseparated(self, line: str) -> list[str]:
        """Without the byte 0x0F, a line is read only if a time in each share of it shows where the shares lie."""
        fields, count = line.rstrip(_BETWEEN_FIELDS).split(_BETWEEN_FIELDS), len(self.found)
        times = [i for i, text in enumerate(fields) if re.match(r"\d\d?[./]\d\d?[./]\d+/\d", text)]
        if len(times) <= 1 and len(fields) <= len(_MEASURED_FIELDS) and (times or len(fields) < 3):
            return [line]
        if len(times) != count or times[0] != 2 or any(map(self.is_counted, self.found.values())):
            raise InputError(
                Message(
                    "qdas.unseparated",
                    "the values of {number} characteristics have no byte 0x0F between them; export the file again, or "
                    "as CSV",
                    self.place,
                    number=count,
                )
            )
        starts = [time - 2 for time in times]
        return [_BETWEEN_FIELDS.join(fields[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=True)]

    def _fields(self, item: _Characteristic, text: str) -> dict[str, str]:
        codes = _COUNTED_FIELDS if self.is_counted(item) else _MEASURED_FIELDS
        return dict(zip(codes, text.split(_BETWEEN_FIELDS), strict=False))

    def _value(self, item: _Characteristic, text: str) -> None:
        item.value().update(self._fields(item, text))


def qdas_grids(where: str, data: bytes, matcher: "Matcher") -> list[Grid]:
    file = _File(where)
    for file.line, line in enumerate(data.decode().split("\n"), 1):
        file.read(line)
    by_part = defaultdict(list)
    for index, item in sorted(file.found.items()):
        item.fields = {"K2001": f"characteristic {index}"} | file.common | item.fields
        by_part[item.part].append(item)
    grids = []
    for part, items in by_part.items():
        number = file.parts.get(part, "")
        one_of_several = Message("source.part", "{file}, part {sheet}", file=where, sheet=str(number or part))
        grids.append(_grid(one_of_several if len(by_part) > 1 else where, file, items, matcher))
        grids[-1].cells = [
            ["Part", number, file.remarks.get(part, ""), *(x.fields.get("K2900", "") for x in items)],
            *grids[-1].cells,
        ]
        grids[-1].sheet = str(number or part) if len(by_part) > 1 else ""
    return grids


def _name(item: _Characteristic, matcher: "Matcher") -> str:
    """Of a characteristic's name and number, the one that fits the part."""
    from springqc.measurements.layouts.headers import ID, split_header

    names = [name for code in ("K2002", "K2001") if (name := item.fields.get(code))] or ["unnamed"]
    # A name that is in doubt comes first, so that it is queried.
    fitting = {name: match for name in names if (match := matcher.match(name)) and match.name != ID}
    name = max(fitting, key=lambda name: bool(fitting[name].fault), default=names[0])
    # The number may fit the part while the name tells of another test point.
    if (at := split_header(names[0]).at) and not split_header(name).at:
        name = f"{name} at {figure(at[0], 12)} {at[1]}"
    return name


def _cell(value: dict[str, str], counted: bool) -> object:
    if value.get("K0002", "").strip() == _EMPTY:
        return ""
    if not counted:
        text = value.get("K0001", "").strip()
        return float(text) if _PLAIN.fullmatch(text) else text
    size, faults = (value.get(code, "").strip() for code in ("K0020", "K0021"))
    if not (_PLAIN.fullmatch(faults) and _PLAIN.fullmatch(size or "1")):
        return faults
    if float(size or 1) not in (1, ONE_PIECE):
        return f"{faults} faults in a group of {figure(float(size) / ONE_PIECE)} pieces"
    return "NOK" if float(faults) else "OK"


def _beside(where: str, items: list[_Characteristic], code: str, rows: int) -> list[str]:
    said: list[dict[str, None]] = [{} for _ in range(rows)]
    for item in items:
        for position, value in enumerate(item.values):
            text = value.get(code, "").strip()
            # In a value line a batch follows a #, and 0 is no event.
            if (text := text.removeprefix("#") if code == "K0006" else text) and (code, text) != ("K0005", "0"):
                said[position][text] = None
    if code == "K0014" and (mixed := next((list(names) for names in said if len(names) > 1), None)):
        raise InputError(
            Message(
                "qdas.mixed-ids",
                'one row of values belongs to both "{one}" and "{other}"; export as CSV',
                place_of(where),
                one=mixed[0],
                other=mixed[1],
            )
        )
    return [" + ".join(texts) for texts in said]


def _grid(where: str, file: _File, items: list[_Characteristic], matcher: "Matcher") -> Grid:
    value_numbers = file.align(items)
    rows = max(len(item.values) for item in items)
    present = set[str]().union(*(value for item in items for value in item.values))
    beside = {name: _beside(where, items, code, rows) if code in present else [] for code, name in _BESIDE.items()}
    ids = beside.pop("id")
    columns: list[list[object]] = [
        ["id", "unit", *_LIMITS.values(), *(ids if any(ids) else map(str, value_numbers[:rows]))]
    ]
    looks = Looks()
    # Above the values stand the part, the names, the units and the limits.
    first = 3 + len(_LIMITS)
    for item in items:
        cells = [_cell(value, file.is_counted(item)) for value in item.values]
        for row, value in enumerate(item.values, first):
            if value.get("K0002", "").strip() not in ("", "0", _EMPTY):
                looks.flaws[row, len(columns)] = "invalid"
        limits = [_cell({"K0001": limit}, False) for limit in item.limits()]
        columns.append(
            [_name(item, matcher), item.fields.get("K2142", ""), *limits, *cells, *[""] * (rows - len(cells))]
        )
    columns += [[name, "", *[""] * len(_LIMITS), *texts] for name, texts in beside.items() if any(texts)]
    numbers = [0] * first + value_numbers[:rows]
    return Grid(where, list(zip(*columns, strict=True)), looks=looks, row_numbers=numbers, own_limits=True)
