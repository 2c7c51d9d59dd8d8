"""How this user's launchers know of their server, and stop it.

All goes through files in the user's own folder. No port is asked, so another program cannot pass for the server, and
nothing on the network can stop it. The server holds a lock, which the system frees however the process ends.
"""

from pathlib import Path

from filelock import FileLock, Timeout

from springqc.base.files import make_folder


class Presence:
    def __init__(self, folder: Path) -> None:
        make_folder(folder)
        self._running = FileLock(folder / "running.lock", thread_local=False)
        #: Held for each look at the rest. Otherwise two who look at once would each take the other for the server.
        self._turn = FileLock(folder / "turn.lock")
        self._address = folder / "address"
        self._stop = folder / "stop"

    def claim(self) -> bool:
        """Become the server, unless there is one. What an earlier server left behind is cleared."""
        with self._turn:
            if not self._take():
                return False
            self._address.unlink(missing_ok=True)
            self._stop.unlink(missing_ok=True)
            return True

    def announce(self, url: str) -> None:
        with self._turn:
            self._address.write_text(url, encoding="utf-8")

    def release(self) -> None:
        with self._turn:
            self._running.release()

    def is_asked_to_stop(self) -> bool:
        return self._stop.exists()

    def address(self) -> str | None:
        """Give the address of the server, unless there is none, or it is still starting or already stopping."""
        with self._turn:
            if self._is_running() and self._address.exists() and not self._stop.exists():
                return self._address.read_text(encoding="utf-8")
            return None

    def ask_to_stop(self) -> bool:
        """Ask the server to stop, and tell whether there is one."""
        with self._turn:
            if not self._is_running():
                return False
            self._stop.touch()
            return True

    def is_stopping(self) -> bool:
        """Tell whether the server that was asked to stop is still there. One that began since then does not count."""
        with self._turn:
            return self._is_running() and self._stop.exists()

    def _take(self) -> bool:
        try:
            self._running.acquire(blocking=False)
        except Timeout:
            return False
        return True

    def _is_running(self) -> bool:
        if not self._take():
            return True
        self._running.release()
        return False
