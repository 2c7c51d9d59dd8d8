"""The head of a part file."""

from pydantic import PrivateAttr

from springqc.config import Name, Section, Text


class Titled(Section):
    part: Name
    revision: Text | None = None
    description: Text | None = None

    _where: str = PrivateAttr("part file")
    _text: str = PrivateAttr("")

    @property
    def where(self) -> str:
        """The file's name, for messages."""
        return self._where

    @property
    def text(self) -> str:
        """The file as it was written."""
        return self._text

    @property
    def title(self) -> str:
        return f"{self.part} rev. {self.revision}" if self.revision else self.part
