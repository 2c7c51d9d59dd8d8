"""How complete a language is, and which of a works' own entries have no effect."""

from typing import ClassVar

from springqc.base.messages import Message
from springqc.base.results import Sentence, WithMessages
from springqc.languages.catalogue import keys_of, offered
from springqc.languages.folders import BUILT_IN, catalogue_files
from springqc.languages.language import Language


class Survey(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("warnings",)

    code: str
    name: str
    translated: int
    total: int
    own_files: list[str]
    warnings: list[Sentence]


def survey(name: str) -> Survey:
    """Read and check a language. Raises InputError if it is unknown, or if a catalogue is damaged."""
    language = Language.named(name)
    entries = offered()
    known = {key for entry in entries for key in keys_of(entry)}
    unused = [
        Message(
            "catalogue.unused",
            "no paper has a message {code} with these English words today; compare it with a fresh copy",
            translation.place,
            code=key[0],
        )
        for key, translation in language.translations.items()
        if key not in known
    ]
    return Survey(
        code=language.code,
        name=language.name,
        translated=sum(language.template(*keys_of(entry)[0]) is not None for entry in entries),
        total=len(entries),
        own_files=[path.name for path in catalogue_files()[language.code] if path.parent != BUILT_IN],
        warnings=list(dict.fromkeys(unused)),
    )
