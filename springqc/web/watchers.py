"""The folders that the server watches. Only those that were named when it started are ever opened."""

import logging
import threading
from collections.abc import Sequence
from pathlib import Path

from springqc.base.errors import RefusedError, SpringQCError, some
from springqc.base.messages import Message
from springqc.records.database import Database
from springqc.stations.watching import Intake, fed_by, station_of
from springqc.worksheet.model import Worksheet

_PAUSE_SECONDS = 0.5


class Watchers:
    """One thread feeds the worksheet of each folder. It finds them in the records, so a restart goes on by itself."""

    def __init__(self, database: Database, folders: Sequence[Path]) -> None:
        self.database = database
        self.folders = list(folders)
        #: By worksheet, why its folder cannot be read just now.
        self.troubles: dict[int, list[Message]] = {}
        self._intakes: dict[int, Intake] = {}
        self._lock = threading.Lock()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        if self.folders:
            self._thread.start()

    def close(self) -> None:
        self._stop.set()
        if self._thread.is_alive():
            self._thread.join()

    def watches(self, worksheet: Worksheet) -> bool:
        return any(worksheet.setup.station == station_of(folder) for folder in self.folders)

    def check_nothing_is_coming(self, worksheet: Worksheet) -> None:
        """Before a lot is recorded: a file that is just being written may be that of a failing spring."""
        if self.watches(worksheet):
            self._look()
            if trouble := self.troubles.get(worksheet.id):
                raise RefusedError(trouble)
            if (intake := self._intakes.get(worksheet.id)) and intake.folder.pending:
                raise RefusedError(
                    Message(
                        "folder.pending",
                        "{files} is still being written; wait a moment",
                        files=some(intake.folder.pending),
                    )
                )

    def _look(self) -> None:
        with self._lock:
            fed = {worksheet.id: folder for folder in self.folders for worksheet in fed_by(self.database, folder)}
            self._intakes = {x: self._intakes.get(x) or Intake(self.database, x, fed[x]) for x in fed}
            for number, intake in self._intakes.items():
                try:
                    intake.look()
                    self.troubles.pop(number, None)
                except SpringQCError as error:
                    self.troubles[number] = error.faults

    def _run(self) -> None:
        while not self._stop.wait(_PAUSE_SECONDS):
            try:
                self._look()
            # Whatever one look meets, the next files must still be taken.
            except Exception:
                logging.getLogger("uvicorn.error").exception("a watched folder could not be looked at")
