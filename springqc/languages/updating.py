"""Bring our own catalogues up to date with the source. It is for those who change the code: `make catalogues`.

It prints each message that lacks a translation, as TOML. Fill in those lines, and run it again with that file.
"""

import ast
import json
import sys
import tomllib
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

from babel.messages import Catalog

from springqc.languages.catalogue import as_tuple, is_translated, parsed
from springqc.languages.copies import as_po, empty_catalogue
from springqc.languages.folders import BUILT_IN, TEMPLATE
from springqc.languages.language import DATE, DECIMAL, has_words

_PACKAGE = Path(__file__).parent.parent
_SAMPLING = _PACKAGE.with_name("sampling")
#: How many of a call's first arguments are its code and its templates.
_LITERALS = {"Message": 2, "Action": 3, "Note": 2}


class Original(NamedTuple):
    """A message as the source has it."""

    code: str
    #: Its template; or for a count, the singular and the plural.
    english: str | tuple[str, str]


def on_papers() -> list[Original]:
    """List the messages that `papers.toml` says belong on customers' papers, in the order of their codes."""
    rules = tomllib.loads(Path(__file__).with_name("papers.toml").read_text(encoding="utf-8"))
    found = set()
    for path in (*_PACKAGE.rglob("*.py"), *_SAMPLING.glob("*.py")):
        is_listed = _matches(path.relative_to(_PACKAGE.parent).as_posix().removeprefix("springqc/"), rules["modules"])
        for original, is_raised in _originals(ast.parse(path.read_text(encoding="utf-8"))):
            is_named = (is_listed and not is_raised) or _matches(original.code, rules["codes"])
            if is_named and not _matches(original.code, rules["except"]):
                found.add(original)
    formats = (DATE.code, DECIMAL.code)
    worded = (x for x in found if x.code in formats or has_words(as_tuple(x.english)[0]))
    return sorted(worded, key=lambda original: (original.code, as_tuple(original.english)))


def _matches(name: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def _originals(tree: ast.AST) -> Iterator[tuple[Original, bool]]:
    """Give each message of a module, and whether it stands in a `raise`."""
    nodes = list(ast.walk(tree))
    raised = {inner for node in nodes if isinstance(node, ast.Raise) for inner in ast.walk(node)}
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        name = getattr(call.func, "id", "")
        texts = [x.value for x in call.args if isinstance(x, ast.Constant) and isinstance(x.value, str)]
        if name == "count" and texts:
            noun = texts[0]
            forms = (f"{{number}} {noun}", f"{{number}} {noun}s")
            yield Original(f"count.{noun.replace(' ', '-')}", forms), call in raised
        elif name in _LITERALS and len(texts) >= _LITERALS[name]:
            for template in texts[1 : _LITERALS[name]]:
                yield Original(texts[0], template), call in raised


def _names(originals: list[Original]) -> dict[Original, str]:
    """Name each message by its code. The second template of an action gets a mark after it."""
    names: dict[Original, str] = {}
    for original in originals:
        names[original] = f"{original.code}#2" if original.code in names.values() else original.code
    return names


def _updated(path: Path, names: Mapping[Original, str], given: Mapping[str, Any]) -> Catalog:
    """Keep the translations whose English is unchanged, add those that are given, and drop the rest."""
    kept = {(x.context, x.id): x.string for x in parsed(path, path.stem) if is_translated(x)}
    catalogue = empty_catalogue(path.stem)
    for original, name in names.items():
        translation = given.get(name, {}).get(path.stem) or kept.get(original)
        catalogue.add(original.english, translation, context=original.code)
    return catalogue


def update(given: Mapping[str, Any]) -> list[str]:
    """Write the template and each catalogue anew, and give the lines of TOML for what is still to be translated."""
    names = _names(on_papers())
    template = empty_catalogue(None)
    for original in names:
        template.add(original.english, context=original.code)
    TEMPLATE.write_bytes(as_po(template))
    catalogues = {path: _updated(path, names, given) for path in sorted(BUILT_IN.glob("*.po"))}
    for path, catalogue in catalogues.items():
        path.write_bytes(as_po(catalogue))
    lines = []
    for original, name in names.items():
        entries = {path.stem: x.get(original.english, original.code) for path, x in catalogues.items()}
        if lacking := [code for code, entry in entries.items() if not (entry and is_translated(entry))]:
            empty = json.dumps("" if isinstance(original.english, str) else ["", ""])
            blanks = ", ".join(f"{code} = {empty}" for code in lacking)
            lines.append(f'"{name}" = {{ {blanks} }}  # {json.dumps(original.english, ensure_ascii=False)}')
    return lines


if __name__ == "__main__":
    filled_in = tomllib.loads("\n".join(Path(name).read_text(encoding="utf-8") for name in sys.argv[1:]))
    sys.stdout.writelines(f"{line}\n" for line in update(filled_in))
