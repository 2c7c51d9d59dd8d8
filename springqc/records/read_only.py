"""Looking into the records, for a command that has not been asked to change them."""

from springqc.records.database import HEAD, Database


class ReadOnly(Database):
    """Records that are neither made nor upgraded. Those of an earlier release count as missing."""

    def __init__(self, url: str | None = None) -> None:
        super().__init__(url, create=False)

    def _upgrade(self, create: bool) -> None:
        with self.reading() as connection:
            if self._version(connection) != HEAD:
                raise self._missing()
