"""A part's whole calculation."""

from springqc.base.errors import InputError
from springqc.base.messages import Action, Message, sentences
from springqc.calculation import checks, stresses
from springqc.calculation.case import Case
from springqc.calculation.compression import Compression
from springqc.calculation.extension import Extension
from springqc.calculation.methods import CHAPTER, EN, IS, JIS, Method, method_named
from springqc.calculation.result import Calculation, Check
from springqc.part import Part
from springqc.part.extension import ExtensionPart
from springqc.spring.stability import buckling_deflection
from springqc.tolerances import Limits, limits
from springqc.tolerances.standard import standard_of

_LIMITS_ALONE = Message(
    "calc.limits-alone",
    "The part has limits alone. Without the spring's dimensions, its design, its solid length and its safe load are "
    "not checked.",
)


def calculate(part: Part | ExtensionPart, method: str | None = None) -> Calculation:
    """A spring's values and checks.

    `method` is en, is, jis or chapter. By default it is the part's `service.method`; else is for a part toleranced to
    IS 7906-5, jis for an extension spring, and en for any other.
    """
    spring = part.dimensions()
    chosen = _method(part, method)
    case = Compression(part, chosen) if isinstance(part, Part) else Extension(part, chosen)
    fatigue, cycle = stresses.fatigue(case, case.working)
    if isinstance(case, Compression):
        found = _compression_checks(case, fatigue)
        loads = sorted([*case.working, *case.tested, case.at_Ln, case.at_solid], key=lambda load: load.s)
    else:
        found, loads = _extension_checks(case, fatigue), [case.at_rest, *case.working]
    if not checks.is_temperate(case):
        case.notes.append(
            Message(
                "calc.beyond-temperatures",
                "The permissible stresses hold from −30 to 120 °C (IS 7906-1, 5.4); ask the spring's maker.",
            )
        )
    made = {check.name for check in found if check.status != "not-assessed"}
    if part.service.allowable_stress and isinstance(case, Compression) and chosen is not CHAPTER:
        case.notes.append(
            Message("calc.allowable-unused", "allowable_stress is the chapter's, and is not used under this method.")
        )
    return Calculation(
        part=part.title,
        description=part.description,
        kind=spring.kind,
        material=spring.material_title,
        spring=spring.describe(),
        service=case.describe_service(),
        method=chosen.name,
        values=case.values,
        loads=loads,
        fatigue=cycle,
        checks=found,
        strength_assessed=_covers_strength(case, made),
        notes=list(dict.fromkeys(case.notes)),
    )


def _covers_strength(case: Case, made: set[str]) -> bool:
    at_work = bool(made & {"relaxation", "allowable_stress"})
    standing = "solid_stress" in made if isinstance(case, Compression) else at_work
    return standing and (at_work or checks.is_temperate(case)) and ("fatigue" in made or not case.service.fatigues)


def _method(part: Part | ExtensionPart, asked: str | None) -> Method:
    if name := asked or part.service.method:
        return method_named(name)
    if isinstance(part, ExtensionPart):
        return JIS
    return IS if standard_of(part).name == "IS 7906-5" else EN


def _compression_checks(case: Compression, fatigue: Check) -> list[Check]:
    found = [
        checks.scope(case),
        stresses.solid_stress(case),
        checks.shortest_length(case),
        checks.buckling(case),
        checks.resonance(case),
        fatigue,
        checks.shot_peening(case),
        stresses.relaxation(case, case.used),
    ]
    if case.service.transverse_force:
        found.append(checks.lift_off(case))
    if case.service.transverse_force or case.service.impact_speed:
        found.append(stresses.peak_stress(case))
    if case.method is JIS:
        found += checks.jis_proportions(case)
    if case.method is CHAPTER:
        found += [checks.clash_allowance(case), stresses.allowable_stress(case, case.used)]
    return found


def _extension_checks(case: Extension, fatigue: Check) -> list[Check]:
    own = checks.jis_index(case, case.part.spring.coiling == "hot") if case.method is JIS else []
    at_work = [stresses.allowable_stress(case, case.working), stresses.relaxation(case, case.working)]
    return [*own, *at_work, checks.resonance(case), fatigue]


def guide_notes(part: Part) -> list[Message]:
    """A warning for whoever tests a spring that can buckle before it is solid."""
    v = part.nominal
    if v is None:
        return []
    E = Case(part, EN).material.E
    # A rig's plates are parallel. Unless the part says that its ends are held, they are taken as free to shift.
    sK = E and buckling_deflection(v.L0, v.D, v.G, E, min(part.service.seating, 1))
    if not sK or sK >= v.sc:
        return []
    length = part.units.of("length").say(v.L0 - sK, 4)
    return [
        Message(
            "calc.needs-guide",
            "It can buckle below {length}, so scrag and load-test it in or over a guide (IS 7906-5, 10.1.1).",
            length=length,
        )
    ]


def not_checked(error: InputError) -> Message:
    """Say why a part has no calculation."""
    return Message("calc.not-checked", "The design could not be checked: {why}.", why=sentences(*error.faults))


def noted_limits(part: Part) -> Limits:
    """A part's limits, with what its calculation has to say to someone about to test it."""
    found = limits(part)
    if part.spring is None:
        return found.model_copy(update={"notes": [_LIMITS_ALONE, *found.notes]})
    notes = guide_notes(part)
    try:
        if failed := tuple(check.title for check in calculate(part).with_status("fail")):
            remedy = Action(
                "action.see-calculation",
                "springqc calc shows why",
                "the calculation on the part's page shows why",
                "part",
            )
            notes.insert(
                0,
                Message(
                    "calc.design-fails", "The design fails a check ({checks}); {remedy}.", checks=failed, remedy=remedy
                ),
            )
    except InputError as error:
        notes.insert(0, not_checked(error))
    return found.model_copy(update={"notes": [*notes, *found.notes]})
