"""The part file as a whole, and the checks that need more than one of its tables."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from springqc.base.config import Lower, Name, Section, Whole
from springqc.base.errors import InputError, choices
from springqc.base.messages import Action, Message
from springqc.base.rounding import figure
from springqc.part.characteristic import Characteristic
from springqc.part.sampling import EVERY_CLASS, Sampling
from springqc.part.service import Service
from springqc.part.spring import Spring
from springqc.part.table import Table
from springqc.part.titled import Titled
from springqc.spring.nominal import Nominal

CLASSES = ("critical", "major", "minor")
GIVE_DIMENSIONS = Action("action.give-dimensions", "give them under [spring]", "give them in the part's form", "part")


class Tolerances(Section):
    standard: Name
    #: The file of the user's own tolerance table, in place of a standard.
    table: Name | None = None
    reading: Annotated[Literal["wide", "narrow"], Lower] = "wide"
    grade: Annotated[Whole, Field(ge=1, le=3)] | None = None
    agreed: Name | None = None
    rounding: Annotated[Literal["is2", "none"], Lower] = "is2"
    acceptance: Annotated[Literal["simple", "guarded"], Lower] = "simple"

    @model_validator(mode="before")
    @classmethod
    def _one_source(cls, data: object) -> object:
        if not isinstance(data, Mapping):
            return data
        if data.get("table") and data.get("standard", "drawing") != "drawing":
            raise ValueError(Message("part-file.standard-and-table", "standard and table cannot go together; keep one"))
        return {"standard": "drawing", **data}


class Part(Titled):
    """A drawing: the spring, what is judged on it, and how lots are sampled."""

    #: None for a part with limits alone, such as a conical spring, whose dimensions our formulas do not know.
    spring: Spring | None = None
    tolerances: Tolerances = Field(default_factory=lambda: Tolerances(standard="drawing"))
    characteristics: dict[Name, Characteristic] = Field(default_factory=dict)
    sampling: Sampling = Field(default_factory=Sampling)
    columns: dict[Name, Name] = Field(default_factory=dict)
    #: By a column's header, the answer that was kept on its role or unit.
    answers: dict[Name, Name] = Field(default_factory=dict)
    service: Service = Field(default_factory=Service.model_construct)
    #: A copy of the table that `tolerances` names, so that the part's text is whole wherever it is stored.
    table: Table | None = None
    #: The file of the form on which its lots' sheets are filled in.
    form: Name | None = None
    #: A copy of that form, for the same reason as the table's.
    form_keys: dict[str, Any] | None = Field(None, alias="form_copy", min_length=1)

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.spring is None and not self.characteristics:
            raise ValueError(
                Message(
                    "part-file.empty",
                    "[spring] is missing; give the dimensions there, or list limits under [characteristics]",
                )
            )
        return self

    @model_validator(mode="after")
    def _form_is_the_named(self) -> Self:
        if (self.form is None) != (self.form_keys is None):
            raise ValueError(
                Message(
                    "part-file.form-not-named",
                    '[form_copy] is the copy of the file that form = "…" at the top names; give both',
                )
            )
        return self

    @model_validator(mode="after")
    def _table_is_the_named(self) -> Self:
        if (self.table is None) != (self.tolerances.table is None):
            raise ValueError(
                Message(
                    "part-file.table-not-named",
                    '[table] is the copy of the file that table = "…" under [tolerances] names; give both',
                )
            )
        return self

    @model_validator(mode="after")
    def _classes_are_known(self) -> Self:
        # A misspelt class would get a count of its own, and so halve the real one's.
        declared = [name for name in (*self.sampling.aql, *self.sampling.plan) if name != EVERY_CLASS]
        used = {item.class_: name for name, item in self.characteristics.items()}
        for class_, name in used.items():
            if class_ not in (*CLASSES, *declared):
                raise ValueError(
                    Message(
                        "part-file.unknown-class",
                        'characteristics.{name}.class "{class_name}" is unknown; {choices}',
                        name=name,
                        class_name=class_,
                        choices=choices(class_, CLASSES),
                    )
                )
        for class_ in declared:
            if class_ not in (*CLASSES, *used):
                raise ValueError(
                    Message(
                        "part-file.unused-class",
                        'sampling names the class "{class_name}", which no characteristic has; {choices}',
                        class_name=class_,
                        choices=choices(class_, CLASSES),
                    )
                )
        return self

    @model_validator(mode="after")
    def _ceilings_limit_something(self) -> Self:
        counted = {
            item.class_ for item in self.characteristics.values() if not item.given("sample", "variables", "per")
        }
        self.sampling.check_ceilings(counted)
        return self

    @property
    def form_copy(self) -> str | None:
        """The TOML text of the form that `form` names."""
        if self.form_keys is None:
            return None
        import tomli_w

        return tomli_w.dumps(self.form_keys)

    @property
    def demands(self) -> tuple[object, ...]:
        """All that decides a verdict, without what only helps to read the files."""
        return self.spring, self.tolerances, self.characteristics, self.sampling, self.units, self.table

    @property
    def subject(self) -> str:
        """Stands for the part in a doubt's id."""
        given = (self.spring, self.tolerances, *self.characteristics.values(), self.sampling)
        sections: tuple[Section, ...] = tuple(x for x in given if x is not None)
        sections += tuple(x for x in (self.units, self.table) if x and x.model_fields_set)
        return repr((self.part, self.revision, [*self.characteristics], [sorted(x.written()) for x in sections]))

    def describe(self) -> str:
        """Spell out the dimensions. The text is empty for a part with limits alone."""
        if self.spring is None:
            return ""
        written = {key: self.as_written("spring", key) for key in self.spring.model_fields_set}
        return self.spring.describe(written, self.units.of("length"))

    def dimensions(self) -> Spring:
        """Give the dimensions to something that cannot do without them, or refuse it."""
        if self.spring is None:
            raise InputError(
                Message(
                    "part.no-dimensions",
                    "the part has limits alone, and this needs the spring's dimensions; {remedy}",
                    self.place(),
                    remedy=GIVE_DIMENSIONS,
                )
            )
        return self.spring

    @property
    def nominal(self) -> Nominal | None:
        """The values that follow from the dimensions. A part with limits alone has none."""
        return None if self.spring is None else self.nominal_with(self.spring.Lc)

    def nominal_with(self, Lc: float) -> Nominal:
        """With the solid length of a design text that has a formula of its own."""
        nominal = self.dimensions().nominal(Lc, self.service.loading == "dynamic")
        if nominal.sn <= 0:
            raise InputError(
                Message(
                    "spring.no-travel",
                    "{L0} is not above the shortest test length Ln {Ln}; check it, or give the drawing's "
                    "min_test_length",
                    self.place("spring.free_length"),
                    L0=figure(nominal.L0),
                    Ln=figure(nominal.Ln),
                )
            )
        return nominal
