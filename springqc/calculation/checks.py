"""The checks of a compression spring's geometry and motion."""

from springqc.base.errors import clauses
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.calculation.case import Case
from springqc.calculation.compression import Compression
from springqc.calculation.methods import CHAPTER, EN, IS, JIS
from springqc.calculation.result import Check, compared, not_assessed
from springqc.spring import formulas
from springqc.tolerances.standard import out_of_range

#: Where the permissible stresses hold, in °C. IS 7906-1, 5.4.
TEMPERATURES = (-30, 120)
LACKS_DENSITY = Message("calc.no-density", "We lack this material's density; give spring.density.")
LACKS_E = Message("calc.no-elastic-modulus", "We lack this material's E; give spring.elastic_modulus.")


def is_temperate(case: Case) -> bool:
    return case.service.temperature is None or TEMPERATURES[0] <= case.service.temperature <= TEMPERATURES[1]


def scope(case: Compression) -> Check:
    clause = case.method.clause("scope")
    if case.method is EN:
        hot = case.spring.hot
        ranges = {"d": (8, 100), "n": (3, None), "w": (3, 12)} if hot else {"d": (0, 20), "n": (2, None), "w": (4, 20)}
        faults = out_of_range(case.nominal, **ranges)
        within = Message("calc.sizes-in-scope", "d, n and w lie within the standard's ranges.")
    elif case.method is IS:
        outside = Message(
            "calc.temperature-outside",
            "{temperature} °C is outside −30 to 120 °C",
            temperature=figure(case.service.temperature or 0),
        )
        faults = [] if is_temperate(case) else [outside]
        within = Message("calc.temperature-in-scope", "The working temperature lies between −30 and 120 °C.")
    else:
        return not_assessed("scope", case.method.name, Message("calc.no-scope", "This text states no scope."))
    if faults:
        detail = Message("calc.out-of-scope", "{faults}.", faults=clauses(faults))
        return Check(name="scope", status="fail", clause=clause, detail=detail)
    return Check(name="scope", status="pass", clause=clause, detail=within)


def shortest_length(case: Compression) -> Check:
    v, clause = case.nominal, case.method.clause("Ln")
    lengths = {load.name: load.length for load in (*case.working, *case.tested)}
    if case.spring.min_test_length:
        lengths["min_test_length"] = case.spring.min_test_length
    Ln = v.Lc + formulas.minimum_gaps(v.d, v.D, v.n, case.spring.hot, case.service.fatigues)
    if not lengths:
        why = Message("calc.no-length", "No length is given to compare with {Ln} mm.", Ln=figure(Ln, 4))
        return not_assessed("Ln", clause, why)
    name = min(lengths, key=lengths.__getitem__)
    detail = Message("calc.shortest-length", "The shortest length ({name}) against Lc + Sa.", name=name)
    return compared("Ln", clause, detail, lengths[name], Ln, unit="mm")


def buckling(case: Compression) -> Check:
    clause = case.method.clause("buckling")
    sK = case.values.sK
    s = case.used[-1].s
    seating = f"{case.service.seating:g}"
    if case.working:
        what = Message(
            "calc.buckling-at-work", "The largest working deflection against sK at ν = {seating}.", seating=seating
        )
    else:
        what = Message("calc.buckling-at-sn", "sn against sK at ν = {seating}.", seating=seating)
    if case.method is CHAPTER and (slenderness := case.nominal.L0 / case.D) > 10:
        detail = Message("calc.always-buckles", "L0/D: it buckles under any load.")
        check = compared("buckling", f"{CHAPTER.name}, buckling", detail, slenderness, 0, 10)
    elif case.material.E is None:
        return not_assessed("buckling", clause, LACKS_E, s, "mm")
    elif sK is None:
        detail = Message("calc.never-buckles", "It cannot buckle at ν = {seating}.", seating=seating)
        return Check(name="buckling", status="pass", clause=clause, detail=detail, value=s, unit="mm")
    else:
        check = compared("buckling", clause, what, s, upper=sK, unit="mm")
    if check.status == "fail" and case.service.guided:
        why = Message("calc.rubs-on-guide", "It would buckle, and rubs on its guide; no text covers that.")
        return not_assessed("buckling", clause, why, s, "mm")
    return check


def resonance(case: Case) -> Check:
    """The texts say only to keep clear of resonance; how far, and up to which harmonic, is the user's to set."""
    clause, service, fe = case.method.clause("resonance"), case.service, case.fe
    if not service.excitation_frequency:
        return not_assessed("resonance", clause, Message("calc.no-excitation", "No excitation_frequency is given."))
    if fe is None:
        return not_assessed("resonance", clause, LACKS_DENSITY)
    excited = {harmonic: harmonic * service.excitation_frequency for harmonic in range(1, service.harmonics + 1)}
    modes = {harmonic: formulas.surge_frequency(fe, max(1, round(f / fe))) for harmonic, f in excited.items()}
    gaps = {harmonic: abs(excited[harmonic] / mode - 1) for harmonic, mode in modes.items()}
    nearest = min(gaps, key=gaps.__getitem__)
    detail = Message(
        "calc.resonance",
        "How far harmonic {harmonic} ({frequency} Hz), the nearest of {harmonics}, is from the surge at {surge} Hz. "
        "The margin is resonance_margin, not the standard's.",
        harmonic=nearest,
        frequency=figure(excited[nearest], 4),
        harmonics=service.harmonics,
        surge=figure(modes[nearest], 4),
    )
    return compared("resonance", clause, detail, 100 * gaps[nearest], 100 * service.resonance_margin, unit="%")


def shot_peening(case: Compression) -> Check:
    clause, gap = case.method.clause("shot_peening"), case.nominal.sc / case.n
    if not case.service.shot_peened:
        return not_assessed("shot_peening", clause, Message("calc.not-peened", "Not asked for."))
    wide_gap = Message("calc.peening-gap", "a gap between the coils wider than d")
    needs = {"d > 1 mm": case.d > 1, "w < 15": case.w < 15, wide_gap: gap > case.d}
    if missed := tuple(need for need, met in needs.items() if not met):
        detail = Message("calc.cannot-be-peened", "It lacks {needs}.", needs=missed)
    else:
        detail = Message("calc.can-be-peened", "It has {needs}.", needs=tuple(needs))
    return Check(
        name="shot_peening", status="fail" if missed else "pass", clause=clause, value=gap, lower=case.d,
        limit=case.d, unit="mm", detail=detail,
    )  # fmt: skip


def lift_off(case: Compression) -> Check:
    clause, FQ = case.method.clause("lift_off"), case.service.transverse_force or 0
    if case.material.E is None:
        return not_assessed("lift_off", clause, LACKS_E, FQ, "N")
    if any(load.s and not load.transverse for load in case.used):
        why = Message(
            "calc.lift-off-buckles", "The formula is for ends that can shift, and with such ends the spring buckles."
        )
        return not_assessed("lift_off", clause, why, FQ, "N")
    holds, name = min((load.transverse.lift_off if load.transverse else 0, load.name) for load in case.used)
    detail = Message("calc.lift-off", "The transverse force against the one that lifts an end, at {name}.", name=name)
    return compared("lift_off", clause, detail, FQ, upper=max(holds, 0), unit="N")


def jis_index(case: Case, hot: bool) -> list[Check]:
    clause = f"{JIS.name}, 1.3.7"
    return [
        compared("spring_index", clause, Message("calc.index", "w = D/d."), case.w, 4, 15 if hot else 22),
        compared("active_coils", clause, Message("calc.active-coils", "n."), case.n, 3),
    ]


def jis_proportions(case: Compression) -> list[Check]:
    clause = f"{JIS.name}, 1.3.7"
    pitch = Message("calc.pitch", "The pitch against 0.5 D.")
    return [
        *jis_index(case, case.spring.hot),
        compared("slenderness", clause, Message("calc.slenderness", "L0/D."), case.nominal.L0 / case.D, 0.8, 4),
        compared("pitch", clause, pitch, case.values.pitch or 0, upper=0.5 * case.D, unit="mm"),
    ]


def clash_allowance(case: Compression) -> Check:
    v, clause = case.nominal, f"{CHAPTER.name}, formula 8"
    if not case.working or not case.working[-1].s:
        why = Message("calc.no-working-travel", "No working length below L0 is given.")
        return not_assessed("clash_allowance", clause, why)
    detail = Message("calc.clash", "The travel left before solid, as a share of the largest working deflection.")
    allowance = 100 * (v.sc / case.working[-1].s - 1)
    return compared("clash_allowance", clause, detail, allowance, 100 * case.service.clash_allowance, unit="%")
