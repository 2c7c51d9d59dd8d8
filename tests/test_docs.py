"""The manual's examples work, and it leaves out no command, key, route or setting."""

import re
import shlex
from pathlib import Path

import pytest

from springqc.records.lots.states import ALLOWED
from springqc.rig.profile import load_profile
from springqc.spring.materials import material_names
from tests.making import ROOT
from tests.surface import FILES, commands, keys_of, pinned

PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
MANUAL = "\n".join(PAGES.values())
BLOCK = re.compile(r"(?:A file `(\S+)`:\n\n)?```(\w+)\n(?:# (\S+\.toml)\n)?(.*?)```", re.DOTALL)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if "```sh" in text], ids=lambda page: page.name)
def test_examples(page, cli, real_works):
    for named, language, titled, code in BLOCK.findall(PAGES[page]):
        if named or titled:
            Path(named or titled).write_text(code, encoding="utf-8", newline="\n")
            if "[reply]" in code or "[modbus]" in code:
                assert "force" in load_profile(titled).channels
        elif language == "python":
            exec(code, {})
        elif language == "sh":
            for line in code.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                run = cli(*arguments)
                exits = re.search(r"# exits (\d)", line)
                assert (program, run.code) == ("springqc", int(exits[1]) if exits else 0), f"{line}\n{run.out}{run.err}"
    real_works.check_untouched(*(path.read_bytes() for path in Path().rglob("*.pdf")))


def test_no_line_of_the_manual_certifies_or_makes_a_key_in_the_real_works():
    lines = [line for *_, code in BLOCK.findall(MANUAL) for line in code.splitlines()]
    assert [line for line in lines if re.match(r"\s*springqc (certify|key)\b", line)] == []


def options_of(command):
    """With the second name of a switch, such as --no-annex."""
    return {option for parameter in command.params for option in (*parameter.opts, *parameter.secondary_opts)}


def test_every_command_named_has_the_options_named():
    known = commands()
    uses = re.findall(r"(?:^|`)springqc (?:--example )?([a-z]+)([^`#\n]*)", MANUAL, re.MULTILINE)
    assert len(uses) > 30
    for name, rest in uses:
        options = options_of(known[name])
        assert set(re.findall(r"--[\w-]+", rest)) <= options, name
    every = {option for command in known.values() for option in options_of(command)}
    assert set(re.findall(r"(?<![\w-])--[a-z][\w-]*", MANUAL)) <= every | {
        "--help",
        "--version",
        "--example",
        "--owner",
        "--template",
    }


def test_every_command_is_documented():
    overview = PAGES[ROOT / "docs/commands.md"].partition("\n## ")[0]
    table = "".join(re.findall(r"^\|[^|]*", overview, re.MULTILINE))
    assert set(re.findall(r"`([a-z]+)", table)) == set(commands())


def test_every_key_material_route_and_setting_is_documented():
    keys = {key.rpartition(".")[2] for model in FILES for key in keys_of(model)}
    routes = {" ".join(line.split()[1:3]) for line in pinned() if line.startswith("route")}
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "springqc").rglob("*.py"))
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", MANUAL, re.DOTALL))
    wanted = {*keys, *material_names(), *routes, *re.findall(r"SPRINGQC_\w+", source)}
    assert sorted(word for word in wanted if not re.search(rf"(?<!\w){re.escape(word)}(?!\w)", code)) == []


def test_links():
    for page, text in PAGES.items():
        for target, anchor in re.findall(r'(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)', text):
            path = (page.parent / target).resolve() if target else page
            assert path.exists(), f"{page.name}: {target}"
            headings = re.findall(r"^#+ (.*)", PAGES.get(path, ""), re.MULTILINE)
            assert not anchor or anchor in {heading.lower().replace(" ", "-") for heading in headings}, anchor


def test_the_steps_of_a_lot_are_those_of_the_code():
    for state, steps in ALLOWED.items():
        listed = "; ".join(f"`{step}` → {', '.join(ends)}" for step, ends in steps.items())
        assert f"| `{state}` | {listed or 'None'} |" in PAGES[ROOT / "docs/lots.md"]


def test_every_option_and_argument_has_its_help():
    bare = [(name, x.name) for name, command in commands().items() for x in command.params if not x.help]
    assert bare == []
