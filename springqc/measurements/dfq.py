"""Q-DAS ASCII transfer files (.dfq), turned into a table with a row for each spring."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import zip_longest

from springqc.errors import InputError, some
from springqc.measurements.headers import ID, Matcher, split_header
from springqc.measurements.table import MAX_COLUMNS, Table, check_size
from springqc.rounding import figure

_BETWEEN_CHARACTERISTICS, _BETWEEN_FIELDS = "\x0f", "\x14"
_SKIPPED = ("255", "256")


@dataclass
class _Characteristic:
    fields: dict[str, str] = field(default_factory=dict)
    values: list[object] = field(default_factory=list)
    #: K0014, the measured part's own id, by the position of the value.
    ids: dict[int, str] = field(default_factory=dict)

    def take(self, code: str, text: str) -> None:
        if code == "K0001":
            value, attribute, *_ = [*text.split(_BETWEEN_FIELDS), ""]
            plain = re.fullmatch(r"[-+]?\d+(\.\d*)?([eE][-+]?\d+)?", value.strip())
            self.values.append(float(value) if plain else value)
            self.take("K0002", attribute)
        elif code == "K0002" and text.strip() in _SKIPPED and self.values:
            self.values[-1] = ""
        elif code == "K0014" and self.values and text:
            self.ids[len(self.values) - 1] = text
        elif code.startswith("K2"):
            self.fields[code] = text


def is_dfq(data: bytes) -> bool:
    return bool(re.match(rb"\s*K\d{4}(/\d+)* [^\n]*\n\s*K\d{4}", data[:2000]))


def dfq_table(where: str, data: bytes, matcher: Matcher) -> Table:
    found: dict[int, _Characteristic] = defaultdict(_Characteristic)
    common, title = _Characteristic(), []
    for number, line in enumerate(data.decode().split("\n"), 1):
        keyed = re.match(r"(K\d{4})(?:/(\d{1,5}))?(/\S*)?(?:\s|$)", line)
        if not keyed and not line.strip():
            continue
        code, text = (keyed[1], line[keyed.end() :].strip(" ")) if keyed else ("K0001", line)
        if code == "K1001":
            title.append(["Part", text])
        if not code.startswith(("K2", "K0001", "K0002", "K0014")):
            continue
        if keyed and (keyed[3] or int(keyed[2] or 0) > MAX_COLUMNS or (keyed[2] == "0" and code == "K0001")):
            raise InputError(
                f'{where}, line {number}: the key "{keyed[0].strip()}" is of a form that is not read; export as CSV'
            )
        if keyed and keyed[2] and int(keyed[2]):
            found[int(keyed[2])].take(code, text)
        elif keyed and keyed[2]:
            for item in (common, *found.values()):
                item.take(code, text)
        else:
            for index, part in enumerate(text.split(_BETWEEN_CHARACTERISTICS), 1):
                found[index].take(code, part)
    header, units, columns, attributes = [], [], [], []
    for index, item in sorted(found.items()):
        fields = common.fields | item.fields
        names = [name for code in ("K2002", "K2001") if (name := fields.get(code))] or [f"characteristic {index}"]
        # A name that is in doubt comes first, so that it is queried.
        fitting = {name: match for name in names if (match := matcher.match(name)) and match.name != ID}
        name = max(fitting, key=lambda name: bool(fitting[name].doubt), default=names[0])
        # The number may fit the part while the name tells of another test point.
        if (at := split_header(names[0]).at) and not split_header(name).at:
            name = f"{name} at {figure(at[0], 12)} {at[1]}"
        if fields.get("K2004", "0").strip() != "0":
            attributes.append(name)
        else:
            header.append(name)
            units.append(fields.get("K2142", ""))
            columns.append(item.values)
    rows = max(map(len, columns), default=0)
    check_size(where, rows, len(columns))
    ids = _ids(where, list(found.values()), rows)
    notes = [f"{where}: attribute characteristics are not read from Q-DAS files: {some(attributes)}."] * bool(
        attributes
    )
    grid = [[ID, *header], ["unit", *units], *zip_longest(ids, *columns, fillvalue="")]
    return Table(where, grid, notes=notes, title=title)


def _ids(where: str, found: list[_Characteristic], rows: int) -> list[str]:
    """The file's own ids, or else each value's position."""
    ids: dict[int, str] = {}
    for item in found:
        for position, name in item.ids.items():
            if ids.setdefault(position, name) != name:
                raise InputError(
                    f'{where}: value {position + 1} belongs to both "{ids[position]}" and "{name}"; export as CSV'
                )
    return [ids.get(position, "" if ids else str(position + 1)) for position in range(rows)]
