"""The base of results, and how the messages in them are stored and printed as JSON."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar

from pydantic import (
    BaseModel,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
    computed_field,
    field_serializer,
    model_validator,
)

from springqc.base.messages import UNCODED, Message, as_message
from springqc.base.old_sentences import coded


def _as_sentence(value: object) -> Message:
    if not isinstance(value, str):
        raise ValueError("must be text")
    return value if isinstance(value, Message) else coded(value)


#: A message as a result's field. In JSON it is its English sentence, and `messages` has its code beside it.
Sentence = Annotated[
    Message, PlainValidator(_as_sentence), PlainSerializer(str, return_type=str), WithJsonSchema({"type": "string"})
]


def empty_list() -> list[Any]:
    """Give a field's default. Pydantic takes milliseconds of every start to make out the signature of `list` itself."""
    return []


class Result(BaseModel):
    """Base of what is computed once, never changed, and stored or printed as JSON."""

    model_config = ConfigDict(frozen=True, defer_build=True, validate_by_name=True, serialize_by_alias=True)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return self.model_dump(mode="json")


class WithMessages(Result):
    """A result that has sentences. They keep their codes, arguments and places when it is stored and read again."""

    #: The fields that hold a `Sentence`, or a list or a dict of them.
    _SENTENCES: ClassVar[tuple[str, ...]] = ()

    def _sentences(self) -> Iterator[tuple[str, Message]]:
        for name in self._SENTENCES:
            held = getattr(self, name)
            if isinstance(held, dict):
                held = held.values()
            elif isinstance(held, str):
                held = [held]
            for message in map(as_message, held or ()):
                if message.code != UNCODED:
                    yield name, message

    @computed_field(repr=False, exclude_if=lambda messages: not messages)  # type: ignore[prop-decorator]
    @property
    def messages(self) -> list[Any]:
        """Each sentence of this result as a message, with its code, arguments and place. Old records have few."""
        return [message for _, message in self._sentences()]

    @field_serializer("messages", check_fields=False)
    def _messages_as_json(self, _: list[Any]) -> list[dict[str, Any]]:
        return [{"in": name, **message.to_dict()} for name, message in self._sentences()]

    @model_validator(mode="before")
    @classmethod
    def _with_their_codes(cls, data: Any) -> Any:
        if not isinstance(data, dict) or not data.get("messages"):
            return data
        try:
            rebuilt = [Message.from_dict(item) for item in data["messages"]]
        except (KeyError, TypeError, AttributeError, RecursionError) as error:
            raise ValueError("a message is damaged") from error
        # A message counts only for the sentence that it spells, so that the two can never say different things.
        by_sentence = {str(message): message for message in rebuilt}
        return data | {name: _restored(data[name], by_sentence) for name in cls._SENTENCES if name in data}


def _restored(held: Any, by_sentence: dict[str, Message]) -> Any:
    if isinstance(held, dict):
        return {key: _restored(item, by_sentence) for key, item in held.items()}
    if isinstance(held, list):
        return [_restored(item, by_sentence) for item in held]
    return by_sentence.get(held, held) if isinstance(held, str) else held
