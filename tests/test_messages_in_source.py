"""Every message in the source can be extracted and translated, and no error is raised without one."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
#: By file, the functions that build a message out of another, or out of stored data.
BUILDERS = {
    "springqc/inspection/plan_words.py": {"plan_note"},
    "springqc/base/messages.py": {"at", "with_arguments", "from_dict", "as_message", "by_language", "sentences"},
    "springqc/base/errors.py": {"count"},
    "springqc/base/config.py": {"with_labels"},
    "springqc/base/actions.py": {"_reading_setting"},
    "springqc/base/old_sentences.py": {"coded", "_with_actions"},
}
#: How many of a call's first arguments must be literals: the code, and each template.
LITERALS = {"Message": 2, "Action": 3}


def name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", None)


def is_literal(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def calls(node, skipped=()):
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef) and child.name in skipped:
            continue
        if isinstance(child, ast.Call):
            yield child
        yield from calls(child, skipped)


def makers(path, tree):
    """Give the names under which this file has our `Message` and `Action`, and not another class of that name."""
    if path == "springqc/base/messages.py":
        return LITERALS
    imports = [x for x in ast.walk(tree) if isinstance(x, ast.ImportFrom) and x.module == "springqc.base.messages"]
    return {x.asname or x.name: LITERALS[x.name] for each in imports for x in each.names if x.name in LITERALS}


def messages(trees):
    """Give each call that makes a message: where it is, its code and templates (None unless literal), and itself."""
    for path, tree in trees.items():
        known = makers(path, tree)
        for call in calls(tree, BUILDERS.get(path, ())):
            if wanted := known.get(name_of(call.func)):
                texts = [x.value for x in call.args[:wanted] if is_literal(x)]
                yield f"{path}:{call.lineno}", texts if len(texts) == wanted else None, call


def not_literal(trees):
    return [f"{where}: the code or a template is no string literal" for where, texts, _ in messages(trees) if not texts]


def other_blanks(trees):
    found = []
    for where, texts, call in messages(trees):
        if not texts:
            continue
        blanks = set(re.findall(r"\{(\w+)\}", " ".join(texts[1:])))
        given = {keyword.arg or "**" for keyword in call.keywords}
        if blanks != given:
            found.append(f"{where}: the blanks are {sorted(blanks)}, and the arguments {sorted(given)}")
    return found


def two_templates(trees):
    by_code = defaultdict(dict)
    for where, texts, _ in messages(trees):
        if texts:
            by_code[texts[0]].setdefault(tuple(texts[1:]), where)
    clashes = {code: list(places.values()) for code, places in by_code.items() if len(places) > 1}
    return [f"{' and '.join(places)}: the code {code} has different templates" for code, places in clashes.items()]


def error_classes(trees):
    classes = [node for tree in trees.values() for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    names = {"SpringQCError"}
    while more := {x.name for x in classes if names & set(map(name_of, x.bases))} - names:
        names |= more
    return names


def is_plain_text(node):
    """Tell whether an expression is, or may be, a text with no code, or a list that holds one."""
    match node:
        case ast.JoinedStr():
            return True
        case ast.BinOp():
            return is_plain_text(node.left) or is_plain_text(node.right)
        case ast.IfExp():
            return is_plain_text(node.body) or is_plain_text(node.orelse)
        case ast.BoolOp(values=items) | ast.List(elts=items) | ast.Tuple(elts=items):
            return any(map(is_plain_text, items))
        case ast.ListComp() | ast.GeneratorExp():
            return is_plain_text(node.elt)
        case ast.Call():
            return name_of(node.func) in ("str", "join", "format")
    return is_literal(node)


def plain_errors(trees):
    errors = error_classes(trees)
    return [
        f"{path}:{call.lineno}: {name_of(call.func)} is given a plain text"
        for path, tree in trees.items()
        for call in calls(tree)
        if name_of(call.func) in errors and any(map(is_plain_text, [*call.args[:1], *(x.value for x in call.keywords)]))
    ]


@pytest.fixture(scope="module")
def source():
    paths = sorted((ROOT / "springqc").rglob("*.py"))
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


@pytest.mark.parametrize("rule", [not_literal, other_blanks, two_templates, plain_errors])
def test_the_source_keeps_the_rule(source, rule):
    if found := rule(source):
        pytest.fail("\n".join(found), pytrace=False)


@pytest.mark.parametrize(
    ("rule", "line"),
    [
        (not_literal, 'Message("a", f"{x} is wrong")'),
        (not_literal, 'Message(code, "wrong")'),
        (not_literal, 'Action("a", "--lot", words)'),
        (other_blanks, 'Message("a", "{x} is wrong", y=1)'),
        (other_blanks, 'Message("a", "wrong", y=1)'),
        (other_blanks, 'Action("a", "--lot", "the {field}")'),
        (two_templates, 'Message("a", "wrong"), Message("a", "right")'),
        (plain_errors, 'raise OwnError("wrong")'),
        (plain_errors, 'raise OwnError([f"{x} is wrong" for x in found])'),
        (plain_errors, 'raise OwnError(faults or "wrong")'),
    ],
)
def test_a_breach_is_found_with_its_file_and_line(rule, line):
    text = f"from springqc.base.messages import Action, Message\nclass OwnError(SpringQCError): ...\n{line}"
    (found,) = rule({"example.py": ast.parse(text)})
    assert found.startswith("example.py:3")
