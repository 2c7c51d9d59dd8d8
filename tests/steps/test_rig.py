from pytest_bdd import parsers, scenarios, then, when

from tests.making import pdf_pages
from tests.wire import Wire, springqc

scenarios("rig.feature")


@when(parsers.parse('I measure a lot of 3 with a gauge that reads {forces} N, and retake the second as "{reason}"'))
def _(bench, forces, reason):
    with Wire(b"?C\r", [f"{force} N\r\n".encode() for force in forces.split(", ")]) as wire:
        command = f"measure part.toml --port {wire.port} --device mark10 --lot-size 3 --out lot.csv --pdf r.pdf"
        with springqc(*command.split()) as process:
            bench.told = "".join(process.communicate(f"\nOK\n\nr {reason}\n\nOK\n\nOK\n", 60))


@then(parsers.parse('the report says "{words}"'))
def _(words):
    assert words in " ".join(pdf_pages("r.pdf"))
