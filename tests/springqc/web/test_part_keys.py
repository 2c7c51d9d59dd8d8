"""The part's form can say all that a part file can, and changes nothing that was not typed."""

import re
import tomllib

import pytest

from springqc.base.errors import SpringQCError
from springqc.part import Part, load_part, parse_part
from springqc.tolerances import limits
from springqc.web import part_form
from springqc.web.part_form import fields
from springqc.web.part_form.wording import IN_THE_FORM
from springqc.web.part_plan import plan_lines
from tests.making import ROOT, part_text
from tests.surface import keys_of

EVERYTHING = """
part = "BG-335"
revision = 2
description = '''Bogie spring,
outer'''
drawing = "WD-01012"
customer_part = "33-50-1"
material_grade = "52Cr4Mo2V"

[units]
force = "kgf"

[spring]
coiling = "hot"
material = "our own steel"
shear_modulus = 78500
surface = "machined"
ends = "closed-ground"
wire_grade = "A"
wire_diameter = 33.5
outside_diameter = "24.2 cm"
total_coils = 6.4
free_length = 360

[characteristics]
L1 = { force = 2000, limits = "279-295", class = "load", groups = { yellow = 284, "light blue" = 289.5, green = 295 } }
F1 = { length = 300, limits = "1600 ±10%", groups = 3, uncertainty = "1%", variables = "MIL-STD-414" }
R = { lengths = [315, 280], nominal = 28.0, tolerance = 2.00, variables = { n = 10, k = 1.72, f = 0.26 } }
De = { limits = "242 ±3", class = "Minor", description = "Over the end coils" }
squareness = { max = 4.0, class = "critical" }
permanent_set = { difference = ["L0", "L0_after"], max = 2, unit = "mm", sample = "2%", at_least = 3 }
cracks = { attribute = true, conforming = "no", nonconforming = ["cracked", "lap"] }
fatigue = { min = 2000000, unit = "cycles", per = "type", valid_months = 36 }

[sampling]
aql = 1.5
plan = { load = "all", major = "double", minor = { n = 20, ac = 1 }, critical = "c = 0" }
ceiling = 5

[columns]
F1 = "Load at L = 300"

[answers]
"Kontroler: KA, MB" = "label"

[service]
guided = false
working_lengths = [330, "28 cm"]
"""


def known_parts():
    """Give the examples, the trials' parts and the manual's, each once. Some are faulty on purpose."""
    texts = [EVERYTHING]
    for path in sorted([*(ROOT / "springqc/examples").glob("*.toml"), *(ROOT / "tests/trials").glob("*/*/*.toml")]):
        try:
            texts.append(load_part(path).text)
        except SpringQCError:
            continue
    manual = (ROOT / "docs/part-file.md").read_text(encoding="utf-8")
    texts += re.findall(r"```toml\n(# \S+\.toml\npart = .*?)```", manual, re.DOTALL)
    return list(dict.fromkeys(text.replace("\r\n", "\n") for text in texts))


def sent(text):
    """Give what the page sends for a part file, which leaves the empty fields out."""
    values, rows = part_form.values_of(text)
    for number, row in enumerate(rows, 1):
        values |= {f"row{number}.{path}": typed for path, typed in row.items()}
    return {name: typed.replace("\n", "\r\n") for name, typed in values.items() if typed}


def edited(text, changes):
    written, faults = part_form.text_of(sent(text) | {"base": text} | changes)
    assert faults == []
    return written


def meaning(part):
    """Give all that a part says, whichever way its file gives the plans of its classes."""
    classes = {item.class_ for item in part.characteristics.values()}
    plans = {x: (part.sampling.aql_of(x), part.sampling.plan_of(x), part.sampling.ceiling_of(x)) for x in classes}
    others = part.model_dump(exclude={"sampling": {"aql", "plan", "ceiling"}})
    return repr(others), plans


def test_every_key_of_a_part_file_has_a_field():
    paths = {field.path for field in fields.OF_THE_PART}
    paths |= {field.of_class("*").path for field in fields.OF_A_CLASS}
    of_a_row = [*(field.path for field in fields.KEYS_OF_A_ROW), *fields.POINTS, "attribute"]
    paths |= {f"characteristics.*.{path}" for path in of_a_row}
    # The page takes no extension spring, so there is one kind only.
    keys = keys_of(Part) - {"spring.kind"}

    def has_a_field(key):
        return any(f"{path}.".startswith(f"{key}.") or key.startswith((f"{path}.", f"{path}[")) for path in paths)

    assert sorted(key for key in keys if not has_a_field(key)) == []
    assert paths - keys == {"sampling.aql.*", "sampling.ceiling.*"}


def test_a_part_that_is_typed_into_an_empty_form_is_the_same_part():
    texts = known_parts()
    assert len(texts) > 20
    for text in texts:
        written, faults = part_form.text_of(sent(text))
        assert faults == [], text
        assert meaning(parse_part(written)) == meaning(parse_part(text)), text


def test_an_edit_changes_only_what_was_typed():
    for text in known_parts():
        assert edited(text, {}) == text
        typed = {"description": "reworded", "drawing": "D-2", "material_grade": "51CrV4"}
        after = edited(text, typed)
        assert tomllib.loads(after) == tomllib.loads(text) | typed
        assert parse_part(after).demands == parse_part(text).demands, text


def test_the_three_names_of_a_drawing_reach_its_limits_and_change_no_question():
    plain = parse_part(part_text())
    named = parse_part(f'drawing = "WD-1"\ncustomer_part = 4711\nmaterial_grade = "51CrV4"\n{part_text()}')
    assert named.subject == plain.subject
    names = {"drawing": "WD-1", "customer_part": "4711", "material_grade": "51CrV4"}
    assert limits(named).to_dict() == limits(plain).to_dict() | names
    assert not names.keys() & limits(plain).to_dict().keys()


@pytest.mark.parametrize(
    ("changes", "key", "value"),
    [
        ({"sampling.plan.major.kind": "zero"}, "plan.major", "zero"),
        ({"sampling.plan.minor.ac": "2"}, "plan.minor", {"n": 20, "ac": 2}),
        ({"sampling.aql.minor": "4.0"}, "aql", {"load": 1.5, "major": 1.5, "minor": 4.0, "critical": 1.5}),
        ({"sampling.plan.major.kind": "all"}, "ceiling", {"load": 5}),
        ({"sampling.plan.load.kind": "single", "sampling.ceiling.load": ""}, "ceiling", None),
    ],
)
def test_one_class_is_changed_alone(changes, key, value):
    found = tomllib.loads(edited(EVERYTHING, changes))["sampling"]
    for step in key.split("."):
        found = found.get(step)
    assert found == value


def test_a_decimal_that_is_added_is_a_change():
    assert "max = 4.00" in edited(EVERYTHING, {"row5.max": "4.00"})


def test_a_name_in_words_is_taken_for_the_standards_own_unless_the_part_has_it_already():
    new = {"row9.name": "Free length", "row10.name": "parallelism", "row6.difference": "Free length; L0_after"}
    listed = parse_part(edited(EVERYTHING, new)).characteristics
    assert [*listed][-2:] == ["L0", "e2"]
    assert listed["permanent_set"].difference == ("L0", "L0_after")
    assert "squareness" in listed


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"row9.limits": "5 ±1"}, "row9", "has no name"),
        ({"row4.name": ""}, "row4", "has no name"),
        ({"row9.name": "outside diameter"}, "characteristics.De", "two rows have this name"),
        ({"row1.groups": "yellow 284; yellow 295"}, "row1.groups", '"yellow" is given twice'),
        ({"row1.groups": "yellow; green 295"}, "row1.groups", '"yellow" is only half an entry'),
        ({"columns": "F1 = Load\nForce"}, "columns", '"Force" is only half an entry'),
        ({"row3.lengths": "315"}, "characteristics.R", "give two figures"),
        ({"row6.difference": ""}, "characteristics.permanent_set", "name the two readings"),
    ],
)
def test_nothing_that_was_typed_is_dropped_without_a_word(changes, field, words):
    form = sent(EVERYTHING) | {"base": EVERYTHING} | changes
    errors = part_form.by_field(part_form.text_of(form)[1], form)
    assert list(errors) == [field]
    assert words in errors[field]


def test_the_form_rewords_only_faults_that_exist():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "springqc").rglob("*.py"))
    assert set(IN_THE_FORM) <= set(re.findall(r'Message\(\s*"([^"]+)"', source))


def test_an_aql_is_asked_for_only_where_a_plan_needs_one():
    form = sent(part_text("F1 = { length = 310 }\nDe = { class = 'minor' }", "plan = { major = 'all' }"))
    assert list(part_form.without_aql(form)) == ["sampling.aql.minor"]
    by_variables = form | {"row1.variables.method": "mil-std-414", "row2.sample": "3"}
    assert list(part_form.without_aql(by_variables)) == ["sampling.aql.major"]


def test_a_revision_lists_the_rare_things_that_it_changes():
    after = edited(EVERYTHING, {"sampling.ceiling.load": "2", "row8.valid_months": "24", "row7.conforming": "none"})
    assert part_form.changes(EVERYTHING, after) == [
        ("Most that may fail (%), load", "5", "2"),
        ("cracks: Words for OK", "no", "none"),
        ("fatigue: Valid for (months)", "36", "24"),
    ]


def test_the_plans_of_a_part_in_words():
    lines = {", ".join(names): plan for plan, names in plan_lines(parse_part(EVERYTHING)).items()}
    assert lines == {
        "L1": "Class load: every spring is tested; the lot is rejected if more than 5 % fail",
        "F1": "By variables to MIL-STD-414, level IV, AQL 1.5",
        "R": "By variables on 10 springs: s method, entered by the user",
        "De": "Class minor: agreed plan, n 20, Ac 1",
        "squareness": "Class critical: c = 0 plan, AQL 1.5",
        "permanent_set": "Tested on 2% of the lot, and on at least 3 springs; none may fail",
        "cracks": "Class major: double plan, level II, AQL 1.5",
        "fatigue": "One test for each type, valid for 36 months",
    }
