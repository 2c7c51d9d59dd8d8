"""The fields of a part's form. A new key of the part file needs one line here, and nothing else."""

# ruff: noqa: E501 - it is a table, with one line for each field.

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import NamedTuple

from sampling import attributes, tables, variables
from springqc.calculation.methods import METHODS
from springqc.spring.ends import ENDS
from springqc.spring.materials import find_material, material_names
from springqc.tolerances.standard import known_standards
from springqc.web.part_form.notations import (
    COPY,
    FLAG,
    GROUPS,
    IN_LANGUAGES,
    LINES,
    LONG_TEXT,
    NUMBER,
    NUMBERS,
    TEXT,
    TWO_NUMBERS,
    WORDS,
    Notation,
)

#: Stands for the name of a class in the path of a field.
A_CLASS = "{class}"


@dataclass(frozen=True)
class Field:
    #: The keys that lead to its value in the part file, with points between them. It is also its name in the page.
    path: str
    label: str
    notation: Notation = TEXT
    #: What can be chosen, if it is a list. A table gives the words that are shown for each value.
    choices: Sequence[str] | Mapping[str, str] = ()
    _: KW_ONLY
    required: bool = False
    #: The field on which it depends, and the values with which it applies: "path=one|another".
    when: str = ""
    #: What applies if it is left empty, or else an example.
    hint: str = ""
    #: Whether a value that is not on its list may be typed.
    is_open: bool = False
    #: By a choice, the kind of coiling that it is for.
    only_for: Mapping[str, str] = field(default_factory=dict)

    @property
    def options(self) -> Mapping[str, str]:
        if isinstance(self.choices, Mapping):
            return self.choices
        empty = f"{self.hint} (default)" if self.hint else "–"
        return {choice: choice or empty for choice in self.choices}

    def in_row(self, row: str) -> "Field":
        return replace(self, path=f"{row}.{self.path}", when=self.when and f"{row}.{self.when}")

    def of_class(self, name: str) -> "Field":
        return replace(
            self,
            path=self.path.replace(A_CLASS, name),
            label=self.label.replace(A_CLASS, name),
            when=self.when.replace(A_CLASS, name),
        )


class Section(NamedTuple):
    title: str
    fields: Sequence[Field]
    #: Whether it is closed while it is empty.
    is_folded: bool = False
    when: str = ""


#: Bar steels are coiled hot, and wires cold.
BAR_STEELS = [name for name in material_names() if (found := find_material(name)) and found.family == "hot-rolled"]
_MATERIAL_IS_FOR = {name: "hot" if name in BAR_STEELS else "cold" for name in material_names()}
_ENDS = list(dict.fromkeys([*ENDS["hot"], *ENDS["cold"]]))
_ENDS_ARE_FOR = {
    **{name: "hot" for name in ENDS["hot"] if name not in ENDS["cold"]},
    **{name: "cold" for name in ENDS["cold"] if name not in ENDS["hot"]},
}
_STANDARDS = sorted((x.name for x in known_standards()), key=lambda name: (name == "drawing", name[:2] != "IS", name))
_AQLS = ["", *(aql for aql in tables.aqls("is2500_single") if float(aql) <= attributes.HIGHEST_PERCENT_AQL)]
_GRADES = ["", "1", "2", "3"]
_YES_OR_NO = ["", "yes", "no"]
_HOT = "spring.coiling=hot"
_COLD = "spring.coiling=cold"
_HAS_SPRING = "given=dimensions"
_IS_7906 = "tolerances.standard=IS 7906-5"
_NO_STANDARD = "tolerances.standard=drawing"

#: It is no key. A part with limits alone has no `[spring]`.
GIVEN = Field("given", "The drawing gives", TEXT, {"dimensions": "its dimensions", "limits": "limits alone"})

# fmt: off
#: What every drawing has comes first. The characteristics stand between the two lists.
ABOVE = [
    Section("Drawing", [
        Field("part", "Part number", required=True),
        Field("revision", "Revision"),
        Field("description", "Description", LONG_TEXT),
        Field("drawing", "Drawing number"),
        Field("customer_part", "Customer's number"),
        Field("material_grade", "Material grade"),
        Field("units.length", "Lengths in", TEXT, ["", "mm", "cm", "in"], hint="mm"),
        Field("units.force", "Forces in", TEXT, ["", "N", "kN", "daN", "kgf", "tf", "lbf", "ozf"], hint="N"),
        GIVEN,
    ]),
    Section("Spring", when=_HAS_SPRING, fields=[
        Field("spring.coiling", "Coiling", TEXT, ["hot", "cold"]),
        Field("spring.material", "Material", TEXT, material_names(), is_open=True, only_for=_MATERIAL_IS_FOR),
        Field("spring.ends", "Ends", TEXT, _ENDS, only_for=_ENDS_ARE_FOR),
        Field("spring.surface", "Bar surface", TEXT, ["rolled", "machined"], when=_HOT),
        Field("spring.wire_grade", "Wire grade", when=_COLD),
        Field("spring.wire_diameter", "Wire diameter d", NUMBER, required=True),
        Field("spring.free_length", "Free length L0", NUMBER, required=True),
        Field("spring.active_coils", "Active coils n", NUMBER, required=True),
        Field("spring.total_coils", "or total coils nt", NUMBER),
        Field("spring.mean_diameter", "Mean diameter D", NUMBER, required=True),
        Field("spring.outside_diameter", "or outside De", NUMBER),
        Field("spring.inside_diameter", "or inside Di", NUMBER),
        Field("spring.tip_thickness", "Tip thickness", NUMBER, required=True, when="spring.ends=figure-5"),
    ]),
]
TOLERANCES = Section("Tolerances and sampling", [
    Field("tolerances.standard", "Standard", TEXT, _STANDARDS),
    Field("tolerances.table", "Your own table", TEXT, [""], when=_NO_STANDARD, hint="none"),
    Field("tolerances.grade", "Grade", NUMBER, _GRADES, when="tolerances.standard=" + "|".join(_STANDARDS[1:])),
])
BELOW = [
    Section("More about the spring", is_folded=True, when=_HAS_SPRING, fields=[
        Field("spring.rate", "Drawing's rate", NUMBER),
        Field("spring.wire_tolerance", "Tolerance on the wire, ±", NUMBER),
        Field("spring.steel", "Steel (for hardness)", TEXT, ["", "carbon", "silico-manganese", "chrome-alloy"], when=_HOT),
        Field("spring.condition", "Stainless wire is", TEXT, ["", "as-delivered", "heat-treated"], hint="as-delivered", when=_COLD),
        Field("spring.hand", "Hand", TEXT, ["", "right", "left"], hint="right"),
        Field("spring.min_test_length", "Shortest test length Ln", NUMBER),
        Field("spring.shear_modulus", "Shear modulus (MPa)", NUMBER),
        Field("spring.elastic_modulus", "Elastic modulus (MPa)", NUMBER),
        Field("spring.tensile_strength", "Tensile strength (MPa)", NUMBER),
        Field("spring.density", "Density (kg/dm³)", NUMBER),
    ]),
    Section("More about the tolerances", is_folded=True, fields=[
        Field("sampling.level", "Inspection level", TEXT, ["", *attributes.LEVELS], hint="II"),
        Field("tolerances.reading", "Reading of IS 7906-5", TEXT, ["", "wide", "narrow"], when=_IS_7906, hint="wide"),
        Field("tolerances.rounding", "Readings are", TEXT, {"": "rounded (default)", "is2": "rounded as in IS 2", "none": "not rounded"}),
        Field("tolerances.acceptance", "Limits are", TEXT, {"": "as given (default)", "simple": "as given", "guarded": "narrowed by the uncertainty"}),
        Field("units.rate", "Rates in", hint="such as kgf/cm"),
        Field("tolerances.agreed", "Agreed use outside its scope", LONG_TEXT),
    ]),
    Section("More: the service, for the calculation", is_folded=True, fields=[
        Field("service.method", "Method", TEXT, ["", *(method.key for method in METHODS)]),
        Field("service.loading", "Loading", TEXT, ["", "static", "dynamic"], hint="static"),
        Field("service.working_lengths", "Working lengths", NUMBERS, hint="one; another"),
        Field("service.seating", "Seating ν (0.5 to 2)", NUMBER, hint="1"),
        Field("service.guided", "In a sleeve or on a mandrel", FLAG, _YES_OR_NO),
        Field("service.temperature", "Temperature (°C)", NUMBER),
        Field("service.cycles", "Cycles", NUMBER),
        Field("service.shot_peened", "Shot peened", FLAG, _YES_OR_NO),
        Field("service.transverse_force", "Transverse force", NUMBER),
        Field("service.impact_speed", "Impact speed (m/s)", NUMBER),
        Field("service.excitation_frequency", "Excited at (Hz)", NUMBER),
        Field("service.harmonics", "Harmonics checked", NUMBER, hint="4"),
        Field("service.resonance_margin", "Resonance margin", NUMBER, hint="0.1"),
        Field("service.clash_allowance", "Clash allowance", NUMBER, hint="0.2"),
        Field("service.solid_stress_limit", "Stress limit at solid (MPa)", NUMBER),
        Field("service.relaxation_stress_limit", "Relaxation limit (MPa)", NUMBER),
        Field("service.stress_range_limit", "Stress range limit (MPa)", NUMBER),
        Field("service.allowable_stress", "Allowable stress (MPa)", NUMBER),
    ]),
    Section("More: how its lot sheets are read", is_folded=True, fields=[
        Field("columns", "Headers, one in each line", LINES, hint="F1 = Load at 310"),
        Field("answers", "Kept answers, one in each line", LINES, hint="F1 = kgf"),
        Field("form", "Name of its sheets' form"),
        Field("form_copy", "Text of that form", COPY),
    ]),
    Section("More: the copy of your own table", is_folded=True, when=_NO_STANDARD, fields=[
        Field("table", "Its text; empty it to take the one that is kept under Settings", COPY),
    ]),
]

PLANS = {
    "": "single (default)",
    "single": "single",
    "double": "double",
    "zero": "single, with Ac 0",
    "c0": "c = 0",
    "all": "every spring",
    "agreed": "agreed n and Ac",
}
_PLAN = f"sampling.plan.{A_CLASS}.kind"
#: Each class has these.
OF_A_CLASS = [
    Field(f"sampling.aql.{A_CLASS}", f"AQL, {A_CLASS}", NUMBER, _AQLS),
    Field(_PLAN, f"Plan, {A_CLASS}", TEXT, PLANS),
    Field(f"sampling.plan.{A_CLASS}.n", f"Sample size n, {A_CLASS}", NUMBER, required=True, when=f"{_PLAN}=agreed"),
    Field(f"sampling.plan.{A_CLASS}.ac", f"Ac, {A_CLASS}", NUMBER, required=True, when=f"{_PLAN}=agreed"),
    Field(f"sampling.ceiling.{A_CLASS}", f"Most that may fail (%), {A_CLASS}", NUMBER, when=f"{_PLAN}=all", hint="no ceiling"),
]

#: The kinds of characteristic. Each but the first is named after the key that makes it one.
KINDS = {
    "": "a measured value",
    "length": "force at a length",
    "deflection": "force at a deflection",
    "force": "length under a force",
    "lengths": "rate from two lengths",
    "difference": "one less another",
    "attribute": "OK or not OK",
}
#: The field `at` holds whichever of these keys the kind names.
POINTS = ("length", "deflection", "force")
_MEASURED = "kind=" + "|".join(kind for kind in KINDS if kind != "attribute")
_PER = {"": "springs (default)", "lot": "each lot", "heat": "each heat", "type": "the type"}
_VARIABLES = {"": "none", "mil-std-414": "MIL-STD-414", "s": "own figures, by s", "sigma": "own figures, known σ", "range": "own figures, by range"}
_OWN_FIGURES = "variables.method=s|sigma|range"

#: These three are no keys, but say which keys a characteristic has.
NAME = Field("name", "Name")
KIND = Field("kind", "Kind", TEXT, KINDS)
AT = Field("at", "Tested at", NUMBER, required=True, when="kind=" + "|".join(POINTS))
#: Each characteristic has these, and the next list is folded away under them.
OF_A_ROW = [
    NAME,
    KIND,
    AT,
    Field("lengths", "The two lengths", TWO_NUMBERS, required=True, when="kind=lengths", hint="336; 291"),
    Field("difference", "The two readings", WORDS, required=True, when="kind=difference", hint="L0; L0_after"),
    Field("limits", "Limits as drawn", when=_MEASURED),
    Field("conforming", "Words for OK", WORDS, when="kind=attribute", hint="OK"),
    Field("class", "Class", TEXT, ["major", "minor", "critical"], is_open=True),
    Field("sample", "Only on", NUMBER),
]
MORE_OF_A_ROW = [
    Field("description", "Printed beside its name", IN_LANGUAGES, hint="One text, or a line for each language, as in de: Lackdicke"),
    Field("nonconforming", "Words for not OK", WORDS, when="kind=attribute", hint="NOK"),
    Field("unit", "Unit", when=_MEASURED),
    Field("uncertainty", "Uncertainty", NUMBER, when=_MEASURED, hint="0.2, or 1%"),
    Field("groups", "Groups, each with its upper bound", GROUPS, when=_MEASURED, hint="yellow = 284; blue = 289"),
    Field("at_least", "Fewest springs of a share", NUMBER),
    Field("per", "Tested for", TEXT, _PER),
    Field("valid_months", "Valid for (months)", NUMBER, when="per=lot|heat|type"),
    Field("band", "Rate between the forces", TWO_NUMBERS, when="kind=", hint="low; high"),
    Field("nominal", "Nominal", NUMBER, when=_MEASURED),
    Field("tolerance", "Tolerance ±", NUMBER, when=_MEASURED),
    Field("min", "Min", NUMBER, when=_MEASURED),
    Field("max", "Max", NUMBER, when=_MEASURED),
    Field("grade", "Its own grade", NUMBER, _GRADES, when=_MEASURED),
    Field("decimals", "Decimals", NUMBER, when=_MEASURED),
    Field("variables.method", "Variables plan", TEXT, _VARIABLES, when=_MEASURED),
    Field("variables.level", "Its level", TEXT, ["", *variables.LEVELS], when="variables.method=mil-std-414", hint="IV"),
    Field("variables.n", "Its sample size n", NUMBER, required=True, when=_OWN_FIGURES),
    Field("variables.k", "Constant k", NUMBER, when=_OWN_FIGURES),
    Field("variables.M", "or M (%)", NUMBER, when=_OWN_FIGURES),
    Field("variables.f", "Factor f", NUMBER, when=_OWN_FIGURES),
    Field("variables.sigma", "Known σ", NUMBER, required=True, when="variables.method=sigma"),
]
# fmt: on

#: The fields that stand for one key each, of the part and of a characteristic.
OF_THE_PART = [x for section in (*ABOVE, TOLERANCES, *BELOW) for x in section.fields if x is not GIVEN]
KEYS_OF_A_ROW = [x for x in (*OF_A_ROW, *MORE_OF_A_ROW) if x not in (NAME, KIND, AT)]
