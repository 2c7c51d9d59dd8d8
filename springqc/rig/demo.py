"""A whole lot measured against the simulator, with the operator's part played too."""

import csv
import io
from collections import deque
from collections.abc import Callable
from pathlib import Path

from springqc import examples
from springqc.inspection.result import Inspection
from springqc.measurements.options import ReadOptions
from springqc.measurements.writing import heading
from springqc.part import Part
from springqc.rig.motion import MadeSpring, nominal_of, start_length
from springqc.rig.remarks import Remark
from springqc.rig.simulator import Simulator
from springqc.rig.wiring import Rig, Wiring

_SAMPLES = 80


def measure_example(part: Part, out: Path, show: Callable[[Remark], None]) -> Inspection:
    typed = list(csv.DictReader(io.StringIO(examples.read("lot.csv").data.decode())))
    waiting: deque[tuple[float, float]] = deque()
    with Simulator("generic", lambda _: waiting.popleft() if waiting else None, tcp=0, rate=4000) as simulator:
        rig = Rig(
            Wiring(simulator.port, "generic", ["N"]),
            capture="stroke",
            options=ReadOptions(start_length=start_length(nominal_of(part))),
        )
        station = rig.station(part, examples.LOT_SIZE, out, lot=examples.LOT)
        try:
            pressed = None
            while step := station.step:
                if station.way(step) == "typed":
                    station.enter(typed[step.spring - 1][heading(step.target.name, step.target.unit)])
                elif pressed != step.spring:
                    pressed, spring = step.spring, MadeSpring(nominal_of(part), step.spring)
                    waiting.extend([spring.on_stroke(i % _SAMPLES / _SAMPLES) for i in range(4 * _SAMPLES + 1)])
                else:
                    station.tick()
                while station.messages:
                    show(station.messages.pop(0))
        finally:
            station.close()
    return station.procedure.result
