"""The line that the operator types, beneath the live force. prompt_toolkit edits and draws it, on any system."""

import asyncio
import sys

from prompt_toolkit import PromptSession
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.output import create_output
from prompt_toolkit.output.vt100 import Vt100_Output

from springqc.base.messages import as_message
from springqc.cli.console import Operator, show
from springqc.rig.remarks import Remark

#: Ten times a second is as fast as anyone reads a number.
_REDRAW_SECONDS = 0.1


class _Screen:
    def __init__(self, operator: Operator) -> None:
        self.operator = operator
        self.interrupted = False
        self.typed: list[Remark] = []
        keys = KeyBindings()
        output = create_output(sys.stderr)
        keys.add("enter")(self._enter)
        keys.add("c-c")(self._interrupt)
        keys.add("<sigint>")(self._interrupt)
        keys.add("c-d")(lambda _: operator.press(None))
        if isinstance(output, Vt100_Output):
            # Nothing here depends on where the cursor is, and some terminals never say.
            output.enable_cpr = False
        self.session = PromptSession[str](
            lambda: f"{operator.live()}\n> ",
            key_bindings=keys,
            output=output,
            erase_when_done=True,
            refresh_interval=_REDRAW_SECONDS,
        )

    def _enter(self, event: KeyPressEvent) -> None:
        # A gauge or a paste may bring several lines at once.
        for line in event.current_buffer.text.split("\n"):
            self.operator.press(line.strip())
            if line.strip():
                self.typed.append(Remark(as_message(f"> {line}")))
        event.current_buffer.reset()

    def _interrupt(self, _: KeyPressEvent) -> None:
        self.interrupted = True

    def _draw(self) -> None:
        app = self.session.app
        if news := [*self.typed, *self.operator.news()]:
            self.typed.clear()
            app.renderer.erase()
            for message in news:
                show(message)
            app.invalidate()

    async def run(self) -> None:
        """The instruments are read in another thread, so that a silent one never holds up the typing."""
        self._draw()
        editing = asyncio.create_task(self.session.prompt_async())
        try:
            while not (self.interrupted or editing.done()) and await asyncio.to_thread(self.operator.work):
                self._draw()
        finally:
            editing.cancel()
            await asyncio.gather(editing, return_exceptions=True)


def attend(operator: Operator) -> None:
    """Until the operator stops. Ctrl-C raises KeyboardInterrupt, once the turn under way is done."""
    screen = _Screen(operator)
    asyncio.run(screen.run())
    if screen.interrupted:
        raise KeyboardInterrupt
