"""The checks of a spring's stresses. A limit that the part file gives stands before the standard's."""

from typing import NamedTuple

from springqc.base.messages import Message, sentences
from springqc.base.rounding import figure
from springqc.calculation.case import Case
from springqc.calculation.checks import LACKS_DENSITY, is_temperate
from springqc.calculation.compression import Compression
from springqc.calculation.methods import CHAPTER, IS
from springqc.calculation.result import Check, Fatigue, Load, compared, not_assessed
from springqc.spring import strength

_TOO_WARM = Message("calc.too-warm", "We have permissible stresses from −30 to 120 °C only")
_NO_LENGTHS = Message("calc.no-working-lengths", "No working_lengths are given.")


def _give(key: str, why: Message) -> Message:
    """Ask for a limit that we do not have."""
    return Message("calc.give-limit", "{why}; give {key}.", why=why, key=key)


def _against_solid_limit(case: Compression, name: str, what: Message, tau: float) -> Check:
    clause, spring = case.method.clause(name), case.spring
    if given := case.service.solid_stress_limit:
        detail = Message("calc.against-given", "{stress} against solid_stress_limit.", stress=what)
        return compared(name, clause, detail, tau, upper=given, unit="MPa")
    if spring.hot and case.material.family == "hot-rolled" and (limit := strength.hot_solid_stress(case.d)):
        detail = Message(
            "calc.against-figure-7",
            "{stress} against Figure 7 of EN 13906-1, which is for EN 10089 steels.",
            stress=what,
        )
        return compared(name, clause, detail, tau, upper=limit, unit="MPa", approximate=True)
    if not spring.hot and (Rm := spring.tensile_strength or (spring.wire and spring.wire.tensile_strength)):
        detail = Message(
            "calc.against-strength", "{stress} against 0.56 Rm, with Rm {Rm} MPa.", stress=what, Rm=figure(Rm)
        )
        return compared(name, clause, detail, tau, upper=strength.cold_solid_stress(Rm), unit="MPa")
    if spring.hot:
        why = Message("calc.no-bar-limit", "We lack the limit for this bar; give solid_stress_limit.")
    else:
        why = Message(
            "calc.no-wire-strength",
            "We lack the Rm for this wire; give wire_grade, tensile_strength or solid_stress_limit.",
        )
    return not_assessed(name, clause, why, tau, "MPa")


def solid_stress(case: Compression) -> Check:
    # A rate on the drawing below what the dimensions give takes nothing off the stress.
    if (stiffer := case.spring.computed_rate / case.R) > 1:
        what = Message("calc.solid-stress-by-dimensions", "τc, without k and at the rate that the dimensions give,")
        return _against_solid_limit(case, "solid_stress", what, stiffer * case.at_solid.tau)
    what = Message("calc.solid-stress", "τc, without k,")
    return _against_solid_limit(case, "solid_stress", what, case.at_solid.tau)


def peak_stress(case: Compression) -> Check:
    """The texts give these stresses no limit of their own, so that at solid length serves."""
    service, clause = case.service, case.method.clause("peak_stress")
    if case.impact is None:
        return not_assessed("peak_stress", clause, LACKS_DENSITY)
    if not is_temperate(case) and not service.solid_stress_limit:
        return not_assessed("peak_stress", clause, _give("solid_stress_limit", _TOO_WARM))
    if service.transverse_force and not case.used[-1].transverse:
        why = Message("calc.no-transverse-rate", "The spring has no transverse rate at its shortest length.")
        return not_assessed("peak_stress", clause, why)
    tau = max(load.transverse.tau_max if load.transverse else load.tau for load in case.used)
    what = Message("calc.peak-stress", "The stress with transverse force and impact, without k,")
    return _against_solid_limit(case, "peak_stress", what, tau + case.impact)


def relaxation(case: Case, used: list[Load]) -> Check:
    clause, tau = case.method.clause("relaxation"), used[-1].tau if used else None
    if tau is None:
        return not_assessed("relaxation", clause, _NO_LENGTHS)
    if limit := case.service.relaxation_stress_limit:
        detail = Message("calc.relaxation", "The working stress, without k, against relaxation_stress_limit.")
        return compared("relaxation", clause, detail, tau, upper=limit, unit="MPa")
    why = Message("calc.no-relaxation-graphs", "We lack the relaxation graphs; give relaxation_stress_limit.")
    return not_assessed("relaxation", clause, why, tau, "MPa")


def allowable_stress(case: Case, used: list[Load]) -> Check:
    name, clause, tau = "allowable_stress", f"{CHAPTER.name}, allowable stress", used[-1].tau_k if used else None
    if tau is None:
        return not_assessed(name, clause, _NO_LENGTHS)
    if case.impact is None:
        return not_assessed(name, clause, LACKS_DENSITY)
    if limit := case.service.allowable_stress:
        if case.impact:
            detail = Message(
                "calc.allowable-with-impact",
                "The working stress, with k and the impact, against 85 % of allowable_stress.",
            )
        else:
            detail = Message("calc.allowable", "The working stress, with k, against 85 % of allowable_stress.")
        return compared(
            name, clause, detail, tau + case.k * case.impact, upper=strength.ALLOWABLE_SHARE * limit, unit="MPa"
        )
    why = Message("calc.no-allowable", "We lack the chapter's Figure 3; give allowable_stress.")
    return not_assessed(name, clause, why, tau, "MPa")


def _goodman_wire(case: Compression) -> str:
    """The kind of wire, as the Goodman figures tell them apart."""
    name, grade = case.material.name, (case.spring.grade or "")[:2]
    if case.spring.hot:
        return "hot" if case.material.family == "hot-rolled" and case.spring.surface == "machined" else ""
    kinds = {"EN 10270-1": {"SH": "SH/DH", "DH": "SH/DH"}, "EN 10270-2": {"FD": "FD/TD", "TD": "FD/TD", "VD": "VD"}}
    return kinds[name].get(grade, "") if name in kinds else name


class _Figure(NamedTuple):
    number: int
    line: strength.Goodman


def _goodman(case: Case) -> _Figure | Message:
    """Find the spring's Goodman line, or say why it has none."""
    service = case.service
    if not is_temperate(case):
        return _TOO_WARM
    if isinstance(case, Compression) and service.guided and case.used[-1].s > (case.values.sK or case.nominal.L0):
        return Message("calc.goodman-rubs", "The Goodman figures do not hold for a spring that rubs on its guide")
    wire = _goodman_wire(case) if isinstance(case, Compression) else ""
    if (found := strength.goodman_figure(wire, service.shot_peened, service.cycles)) is None:
        if case.method is IS:
            return Message(
                "calc.no-goodman-in-either",
                "EN 13906-1 has no Goodman figure for this spring, wire and surface, and we lack the figures of IS "
                "7906-1",
            )
        return Message("calc.no-goodman", "EN 13906-1 has no Goodman figure for this spring, wire and surface")
    number = found[1]
    if not (sizes := strength.goodman_sizes(number)):
        return Message("calc.goodman-lacking", "We lack Figure {number} of EN 13906-1", number=number)
    if (line := strength.goodman_line(number, case.d)) is None:
        return Message(
            "calc.goodman-sizes",
            "Figure {number} of EN 13906-1 has lines for d {smallest} to {largest} mm only",
            number=number,
            smallest=f"{sizes[0]:g}",
            largest=f"{sizes[-1]:g}",
        )
    return _Figure(number, line)


def fatigue(case: Case, working: list[Load]) -> tuple[Check, Fatigue | None]:
    clause, service = case.method.clause("fatigue"), case.service
    if not service.fatigues:
        return not_assessed("fatigue", clause, Message("calc.static", "The load is static.")), None
    if not working:
        return not_assessed("fatigue", clause, _NO_LENGTHS), None
    if service.transverse_force and not working[-1].transverse:
        why = Message("calc.no-transverse-stress", "The stress under the transverse force is not known.")
        return not_assessed("fatigue", clause, why), None
    if case.impact is None:
        return not_assessed("fatigue", clause, LACKS_DENSITY), None
    cycle = Fatigue(
        # With one length only, the cycle is taken to start from no load.
        lower=working[0].tau_k if len(working) > 1 else case.at_rest.tau_k,
        upper=max(load.transverse.tau_k_max if load.transverse else load.tau_k for load in working)
        + case.k * case.impact,
    )
    added = Message("calc.impact-added", "The impact stress is added to each cycle.") if case.impact else ""
    if limit := service.stress_range_limit:
        detail = sentences(Message("calc.stress-range", "The stress range, with k, against stress_range_limit."), added)
        return compared("fatigue", clause, detail, cycle.upper - cycle.lower, upper=limit, unit="MPa"), cycle
    found = _goodman(case)
    if isinstance(found, Message):
        why = _give("stress_range_limit", found)
        return not_assessed("fatigue", clause, why, cycle.upper - cycle.lower, "MPa"), cycle
    cycle = cycle.model_copy(update={"figure": found.number, "line": found.line})
    against = Message(
        "calc.goodman",
        "τk2 against τkO at τk1 = {lower} MPa, by EN's Figure {number}.",
        lower=figure(cycle.lower, 4),
        number=found.number,
    )
    detail = sentences(against, added)
    upper = found.line.upper(cycle.lower)
    return compared("fatigue", clause, detail, cycle.upper, upper=upper, unit="MPa", approximate=True), cycle
