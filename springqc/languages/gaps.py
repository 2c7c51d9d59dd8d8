"""What a paper would lack in its languages, found before it is issued."""

from springqc.base.errors import RefusedError, some
from springqc.base.messages import Action, Message
from springqc.base.tags import ENGLISH
from springqc.languages.choice import Languages

#: So many codes are named. The rest are counted.
_MOST_NAMED = 5


def untranslated(languages: Languages, content: object) -> list[Message]:
    """Warn of the messages of a document, or of a list, that would stay in English."""
    return [
        Message(
            "language.left-in-english",
            "Some words stay in English, since the language {language} has no translation of {codes}.",
            language=code,
            codes=_codes(messages),
        )
        for code, messages in languages.lacking(content).items()
    ]


def require_translated(languages: Languages, content: object) -> list[Message]:
    """Refuse a paper that cannot be taken back, if its catalogue is unfinished and English is not printed anyway.

    Give the warnings for all other gaps, such as a sentence that an earlier release stored in other words.
    """
    lacking = languages.lacking(content)
    if lacking and ENGLISH not in (language.code for language in languages.members):
        from springqc.languages.catalogue import keys_of, offered

        known = {key for entry in offered() for key in keys_of(entry)}
        for code, messages in lacking.items():
            if unfinished := [x for x in messages if (x.code, x.template) in known]:
                raise RefusedError(_unfinished(code, unfinished))
    return untranslated(languages, content) if lacking else []


def _unfinished(language: str, messages: list[Message]) -> Message:
    remedy = Action(
        "action.translate",
        "fill them in (springqc languages {language} --po FILE writes a copy to edit)",
        "ask whoever runs this server to add them",
        language=language,
    )
    return Message(
        "language.unfinished",
        "the language {language} lacks words that this paper needs: {codes}. Choose {language}+en, or {remedy}",
        language=language,
        codes=_codes(messages),
        remedy=remedy,
    )


def _codes(messages: list[Message]) -> Message:
    return some(list(dict.fromkeys(message.code for message in messages)), _MOST_NAMED)
