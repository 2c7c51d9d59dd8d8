"""A procedure with its instruments: takes each reading from where it comes, and says what came of it."""

import math
import re
import time
from datetime import UTC, datetime
from typing import Generic, NamedTuple, TypeVar

from springqc.base.errors import InputError, RefusedError, SpringQCError
from springqc.base.messages import Message, as_message, sentences
from springqc.measurements.curves.tested import Basis, Tested
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import Instrument
from springqc.measurements.readings import Trace
from springqc.measurements.values.typed import typed_value
from springqc.rig import presses, prompts, remarks, scragging
from springqc.rig.gauge import Gauge
from springqc.rig.guide import Guide, Step
from springqc.rig.link import LinkError, port_named
from springqc.rig.lookout import Lookout
from springqc.rig.questions import Held, odd_reading, odd_stroke
from springqc.rig.replies import Reading
from springqc.rig.scragging import Scragging
from springqc.rig.ways import Capture, Way, Ways
from springqc.worksheet.journal import JournalLine, shown

G = TypeVar("G", bound=Guide, covariant=True)

_IDLE_SECONDS = 0.05


class Taken(NamedTuple):
    """The last reading, for a display."""

    spring: int
    text: str
    #: None for one that has no limit of its own.
    passed: bool | None
    #: Its spring's groups, if it was that spring's last reading and the spring passes.
    groups: tuple[str, ...] = ()


class Station(Lookout, Generic[G]):
    """The gauges come open. Call `tick` over and over for live readings.

    `command` serves the operator's keys, through `take`, `enter`, `skip` and `retake`.
    """

    def __init__(
        self,
        procedure: G,
        gauge: Gauge,
        caliper: Gauge | None = None,
        identities: dict[Gauge, Instrument] | None = None,
        capture: Capture = "enter",
        strokes: int = 4,
        options: ReadOptions | None = None,
    ) -> None:
        super().__init__(procedure.limits, gauge, caliper)
        self.procedure = procedure
        #: What goes on record for each of the two instruments.
        self.identities = identities or {}
        self.capture = capture
        #: How many strokes make a spring's test; the last is measured, and those before it are its scraggings.
        self.strokes = strokes
        self.options = options or ReadOptions()
        #: Goes up whenever something is taken, withdrawn, skipped, asked or dropped.
        self.turn = 0
        #: A reading that waits for the operator's word. Any other key drops it.
        self.held: Held | None = None
        self.last: Taken | None = None
        self._ways = Ways(gauge, caliper, capture, self.options, self.working)
        self._scragging = Scragging(self.working)
        self._settled = False
        #: When an instrument last moved the step on, with no key.
        self._moved_at = -math.inf
        self._steps = procedure.open_steps()
        self.messages += prompts.briefing(procedure, self.gauges, self.identities.values())

    def close(self) -> None:
        for gauge in self.gauges:
            gauge.close()
        self.procedure.close()

    @property
    def step(self) -> Step | None:
        return next(
            (step for step in self._steps if self.way(step) == "stroke"), self._steps[0] if self._steps else None
        )

    def way(self, step: Step) -> Way:
        return self._ways.of(step)

    @property
    def away(self) -> bool:
        """Whether the present step waits for an instrument that is unplugged or silent."""
        if (step := self.step) is None:
            return False
        way = self.way(step)
        if (source := self._ways.source(way)) is None or way == "scrag":
            return False
        # A testing machine may send only while it moves, and its stroke is taken afterwards.
        rests = way == "stroke" and source.streams and bool(self.recorder.samples)
        return source in self.lost or (source is self.silent and not rests)

    def instruction(self) -> Message:
        """Say what the operator is to do now, without naming the step."""
        if (step := self.step) is None:
            return prompts.MEASURED
        if self.held:
            return self.held.question
        way = self.way(step)
        if way == "scrag":
            return scragging.instruction(self.procedure.limits, self._scragging, self._ways.counts_scraggings)
        if self.away:
            return prompts.NOT_CONNECTED if self._ways.source(way) in self.lost else prompts.NOT_ANSWERING
        return prompts.how_to_take(step, way, self.capture, self._strokes_for(step))

    def prompt(self) -> Message:
        """Name the step, and say what the operator is to do."""
        todo = self.instruction()
        if (step := self.step) is None or self.held or self.away:
            return todo
        return prompts.with_its_step(todo, step, self.way(step), self.procedure.springs)

    def _strokes_for(self, step: Step) -> int:
        """Count the strokes of a spring's test. One that was scragged for its set needs only the measured stroke."""
        if step.spring in self.procedure.scragged:
            return max(1, self.strokes - scragging.STROKES)
        return self.strokes

    @property
    def needs_key(self) -> bool:
        """Whether nothing more is taken unless the operator presses a key."""
        way = self.way(self.step) if self.step else "typed"
        if way == "typed" or self.held is not None:
            return True
        if way == "scrag":
            return self.capture not in ("steady", "stroke") or not self._ways.counts_scraggings
        return not (way == "stroke" or self.capture == "button" or (way, self.capture) == ("gauge", "steady"))

    def tick(self, watch: bool = True) -> None:
        """Look at the instruments once.

        With `watch`, somebody sees the live force, and an instrument that gives no reading raises the alert.
        Without it, an instrument is asked only where a reading may come of it, and its silence is an error.
        """
        if self.lost:
            self._reconnect()
        connected = [gauge for gauge in self.gauges if gauge not in self.lost]
        if not connected:
            time.sleep(_IDLE_SECONDS)
        for gauge in connected:
            try:
                self._look_at(gauge, watch)
            except LinkError as error:
                self._lose(gauge, error)

    def _look_at(self, gauge: Gauge, watch: bool) -> None:
        step = self.step
        way = self.way(step) if step else "typed"
        wanted = gauge is self._ways.source(way)
        follows_force = way in ("gauge", "scrag") and self.capture != "button" and (watch or not self.needs_key)
        if step and wanted and (way == "stroke" or follows_force):
            turn = self.turn
            for reading in self._next_readings(gauge, watch):
                self._watch(gauge, reading)
                if self.turn == turn:
                    self._follow(step, way, gauge, reading)
            if self.turn != turn:
                self._moved_at = time.monotonic()
            return
        if gauge is self.silent:
            self.silent = None
            self._end_outage()
        rejected = gauge.rejected
        readings = gauge.listen()
        for reading in readings:
            self._watch(gauge, reading)
        if not self._ways.has_button(gauge):
            return
        if readings and step and wanted:
            self._serve_button(step, gauge, readings)
        elif readings:
            self.warn(presses.OTHER_STEP)
        elif gauge.rejected > rejected and gauge.refusal:
            self.warn(Message("rig.reply-refused", "Not taken: {reason}", reason=gauge.refusal.reason))

    def _serve_button(self, step: Step, gauge: Gauge, readings: list[Reading]) -> None:
        """Take the first of the replies that one look has brought. Any other is a second press."""
        pressed_at = time.monotonic()
        if gauge.answers_late():
            self.warn(Message("press.late-reply", "The instrument's reply came too late, and was not taken."))
            return
        try:
            self._presses.check(gauge, pressed_at)
        except RefusedError:
            self.warn(presses.TOO_SOON)
            return
        try:
            self._take_point(step, gauge, readings[0])
        finally:
            self._presses.note(gauge, pressed_at)
        self._moved_at = time.monotonic()
        if len(readings) > 1:
            self.warn(presses.TOO_SOON)

    def _follow(self, step: Step, way: Way, gauge: Gauge, reading: Reading) -> None:
        if way == "scrag":
            self._count_scragging(step, reading)
        elif way == "stroke":
            if self.held:
                return
            self.recorder.feed(reading)
            if self.recorder.count >= self._strokes_for(step):
                self._take_stroke(step)
        elif self.capture == "steady" and reading.force is not None:
            held = self._steady.feed(gauge.link.now(), abs(reading.force), step.target.typical or 0, step.spring)
            if held and self._off_length(step, reading) is None:
                self._take_point(step, gauge, reading)

    def _count_scragging(self, step: Step, reading: Reading) -> None:
        counted = self._scragging.count
        if reading.force is None or not self._scragging.feed(abs(reading.force)):
            return
        if self._scragging.is_done:
            self._end_scragging(step)
        elif self._scragging.count == counted:
            self.say(scragging.too_short(self.procedure.limits, self._scragging), "open")

    def _end_scragging(self, step: Step) -> None:
        self.procedure.scragged.add(step.spring)
        self._steps = self.procedure.open_steps()
        self.say(Message("rig.scragged", "  Spring {spring} is scragged.", spring=step.spring))
        self._next_turn()

    def take(self, pressed_at: float | None = None) -> None:
        """Serve the operator's Enter key or foot switch. See `command` for `pressed_at`."""
        if (step := self.step) is None:
            return
        way = self.way(step)
        if way == "scrag":
            raise InputError(scragging.NOT_CONFIRMED)
        if self.held and way in ("stroke", "typed"):
            self._next_turn()
            self.say(Message("rig.spring-dropped", "Spring {spring}: that reading is dropped.", spring=step.spring))
            return
        if (gauge := self._ways.source(way)) is None:
            raise InputError(
                Message("rig.typed-only", "{name} comes from no instrument; type its value", name=step.target.name)
            )
        if gauge in self.lost:
            port = port_named(gauge.link.name)
            raise LinkError(Message("rig.unplugged", "{port} is not connected; check the cable", port=port))
        if pressed_at is not None and (self.away or pressed_at < self._back_at.get(gauge, -math.inf)):
            raise RefusedError(presses.WHILE_AWAY)
        if way == "stroke":
            self._take_stroke(step)
            return
        reading = self._read(gauge, pressed_at)
        self._watch(gauge, reading)
        self._take_point(step, gauge, reading)

    def _read(self, gauge: Gauge, pressed_at: float | None) -> Reading:
        """Ask for a reading, for no longer than the press lives."""
        life = None if pressed_at is None else pressed_at + presses.LIFE_SECONDS - time.monotonic()
        if life is not None and life <= 0:
            raise RefusedError(presses.TOO_OLD)
        if self.held:
            self._next_turn()
        try:
            return gauge.read(life)
        except LinkError as error:
            self._lose(gauge, error)
            raise LinkError(Message("rig.nothing-taken", "nothing was taken")) from error

    def _off_length(self, step: Step, reading: Reading) -> float | None:
        """Give the distance between the plates, where it is known and is not the test length."""
        point = step.target.point
        length = reading.length
        if length is None and reading.travel is not None and self.options.start_length is not None:
            length = self.options.start_length - abs(reading.travel)
        if length is None or point is None or point.by != "length" or reading.force is None:
            return None
        length += abs(reading.force) / self.options.frame_stiffness if self.options.frame_stiffness else 0
        return length if abs(length - point.value) > 0.002 * self.working.travel else None

    def _take_point(self, step: Step, gauge: Gauge, reading: Reading) -> None:
        value = reading.force if step.target.is_force else reading.length
        if value is None:
            raise InputError(
                Message("rig.no-value", "not taken: the reply has no value for {name}", name=step.target.name)
            )
        if (length := self._off_length(step, reading)) is not None:
            raise InputError(
                Message(
                    "rig.off-length",
                    "not taken: the plates are {length} apart, not at the test length",
                    length=self.procedure.part.units.of("length").say(length, 5),
                )
            )
        self._record(step.spring, {step.target.name: value}, gauge)
        if step.target.is_force:
            self._steady.taken(abs(value), step.spring)

    def _take_stroke(self, step: Step) -> None:
        curve = self.recorder.curve("length" in self.gauge.profile.channels)
        wanted = {s.target.name: s.target for s in self._steps if self.way(s) == "stroke"}
        tested = Tested(str(step.spring), curve, Basis.of_part(self.options, self.working, wanted))
        stroke = tested.stroke
        values, notes = tested.values()
        self.recorder.clear()
        trace = tested.trace()
        if held := odd_stroke(tested, self._entry(step.spring, {}, self.gauge, trace)):
            self._hold(held)
            return
        if not values or ("R" in wanted and "R" not in values):
            why = sentences(*stroke.notes, *notes)
            raise InputError(Message("rig.stroke-unusable", "not taken: {why} Press the spring again", why=why))
        for note in notes:
            self.say(as_message(note), "open")
        self._record(step.spring, {**values}, self.gauge, trace)
        self._ways.not_on_curve |= {(step.spring, name) for name in wanted if name not in values}

    def command(self, line: str, pressed_at: float | None = None, clicked: bool = False) -> None:
        """Serve what was typed before Enter: nothing, a value, `s` to skip, or `r [SPRING NAME] REASON`.

        `pressed_at` is when a person pressed the key, by `time.monotonic`. A line from a program or a pipe has no
        such time, and neither bounces nor grows old. A line that was `clicked` can bounce as Enter can.
        """
        line = line.strip()
        if pressed_at is None:
            self._obey(line, None)
            return
        if clicked or not line:
            self._presses.check(line, pressed_at, after_any=not line)
        if pressed_at < self._moved_at:
            raise RefusedError(presses.OTHER_STEP)
        # After Enter, the instrument's own button would give the same reading again.
        source = self._ways.source(self.way(self.step)) if self.step and not line else None
        try:
            self._obey(line, pressed_at)
        finally:
            self._presses.note(source or line, pressed_at)

    def _obey(self, line: str, pressed_at: float | None) -> None:
        if self.held and re.fullmatch(r"r(\s+\D.*)?", line, re.IGNORECASE):
            self._next_turn()
            self.say(Message("rig.dropped", "That reading is dropped."))
        elif retake := re.fullmatch(r"r(?:\s+(\d{1,9})\s+(\S+))?(?:\s+(.*))?", line, re.IGNORECASE):
            self.retake(retake[3] or "", int(retake[1]) if retake[1] else None, retake[2])
        elif self.held and line.lower() in self.held.ways:
            self._take(self.held.ways[line.lower()])
        elif line.lower() == "s":
            self.skip()
        elif line:
            self.enter(line)
        else:
            self.take(pressed_at)

    def enter(self, text: str) -> None:
        """Take a typed value for the step whose turn it is."""
        if (step := self.step) is None:
            return
        if step.kind != "scrag":
            self._record(step.spring, {step.target.name: typed_value(text, step.target)}, None)
        elif text.strip().casefold() == "ok":
            self._end_scragging(step)
        else:
            raise InputError(scragging.NOT_CONFIRMED)

    def leave_out(self, readings: set[tuple[int, str]]) -> None:
        """Do not ask for the readings that the lot has from elsewhere."""
        step = self.step
        self.procedure.elsewhere = readings
        self._steps = self.procedure.open_steps()
        if self.step != step:
            self.recorder.clear()
            self._next_turn()

    def skip(self) -> None:
        if step := self.step:
            self.procedure.skip(step)
            self._steps = self.procedure.open_steps()
            self.say(
                Message(
                    "rig.skipped",
                    "Spring {spring}: {name} is left for later.",
                    spring=step.spring,
                    name=step.target.name,
                )
            )
            if self.step and self.step.spring != step.spring:
                self.recorder.clear()
            self._next_turn()

    def retake(self, reason: str, spring: int | None = None, name: str | None = None) -> None:
        entry = self.procedure.retake(reason, spring, name)
        self._ways.not_on_curve = set()
        self._settled = False
        self.last = None
        self._moved_on()
        if entry.values:
            withdrawn = Message(
                "rig.withdrawn",
                "Spring {spring}: {values} is withdrawn and stays on record. {tally}",
                spring=entry.spring,
                values=shown(entry.values),
                tally=self.tally(),
            )
        else:
            withdrawn = Message(
                "rig.fault-withdrawn",
                "Spring {spring}: its fault is withdrawn and stays on record. {tally}",
                spring=entry.spring,
                tally=self.tally(),
            )
        self.say(withdrawn)
        self._next_turn()

    def _moved_on(self) -> None:
        self._steps = self.procedure.open_steps()
        self.held = None
        self.recorder.clear()
        try:
            self.procedure.save_sheet()
        except SpringQCError as error:
            fault = sentences(*error.faults)
            self.say(Message("rig.sheet-unsaved", "{fault}. The reading is safe in the journal.", fault=fault), "open")

    def _next_turn(self, held: Held | None = None) -> None:
        """Begin a step or a question. What a button has sent by now was meant for an earlier one."""
        self.turn += 1
        self.held = held
        self._scragging = Scragging(self.working)
        if self.alert != self._outage:
            self.alert = None
        for gauge in self.gauges:
            if gauge in self.lost or not self._ways.has_button(gauge):
                continue
            try:
                if gauge.drop_waiting():
                    self.warn(presses.EARLY)
            except LinkError as error:
                self._lose(gauge, error)

    def _entry(
        self, spring: int, values: dict[str, float | str], gauge: Gauge | None, trace: Trace | None
    ) -> JournalLine:
        instrument = self.identities.get(gauge) if gauge else None
        return JournalLine(
            at=datetime.now(UTC).astimezone(),
            spring=spring,
            values=values,
            instrument=instrument,
            trace=trace,
            typed=gauge is None,
        )

    def _record(
        self, spring: int, values: dict[str, float | str], gauge: Gauge | None, trace: Trace | None = None
    ) -> None:
        entry = self._entry(spring, values, gauge, trace)
        if held := odd_reading(entry, self.procedure, typed=gauge is None):
            self._hold(held)
        else:
            self._take(entry)

    def _hold(self, held: Held) -> None:
        self.say(Message("rig.held", "Not taken yet: see the question."), "open")
        self._next_turn(held)

    def _take(self, entry: JournalLine) -> None:
        """Put the entry on record, and only then show it as taken."""
        try:
            self.procedure.enter(entry)
        except SpringQCError:
            # The earlier reading's PASS must not be taken for this one's.
            self.last = None
            # It may have been refused because someone else has entered it meanwhile.
            self.leave_out(self.procedure.elsewhere)
            raise
        self._moved_on()
        self._report(entry)
        self._next_turn()

    def _report(self, entry: JournalLine) -> None:
        result = self.procedure.result
        spring = entry.spring
        failed = self.procedure.failed(spring)
        if not failed and self.procedure.is_condemned(spring):
            failed.append(entry.fault or Message("rig.impossible", "an impossible reading"))
        self.last = Taken(spring, entry.fault, False) if entry.fault else None
        differences = self.procedure.differences_with(entry)
        for name in self.procedure.negative(differences):
            del differences[name]
        for name, value in (entry.values | differences).items():
            text = remarks.value_text(self.procedure, name, value)
            self.messages.append(remarks.reading(self.procedure, spring, name, text, name in failed))
            if name in failed or not (self.last and self.last.passed is False):
                passed = name not in failed if name in result.characteristics else None
                self.last = Taken(spring, f"{name} {text}", passed)
        if not self._steps or self._steps[0].spring != spring:
            done = remarks.spring_done(self.procedure, spring, failed)
            self.messages.append(done)
            if self.last and done.groups:
                self.last = self.last._replace(passed=True, groups=done.groups)
        if result.verdict != "incomplete" and not self._settled:
            self._settled = True
            self.messages.append(remarks.settled(result))

    def tally(self) -> str:
        return self.procedure.result.tally
