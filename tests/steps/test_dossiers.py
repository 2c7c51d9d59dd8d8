from pathlib import Path

from pytest_bdd import parsers, scenarios, then, when

from tests.documents import pdf
from tests.making import pdf_pages

scenarios("dossiers.feature")


@when(parsers.re(r'"(?P<text>.*)" is attached to the (?:heat (?P<heat>\S+)|lot(?P<sent> for the customer)?)'))
def _(bench, text, heat, sent):
    Path("paper.pdf").write_bytes(pdf(text))
    target = ["--heat", heat] if heat else bench.lot
    bench.run("attach", *target, "paper.pdf", *(["--for-customer"] if sent else []))


@when(parsers.parse('the heat "{heat}" is entered with {analysis}'))
def _(bench, heat, analysis):
    bench.run("heat", heat, "--analysis", analysis)


@when(parsers.parse("the dossier of {note} is asked for"))
def _(bench, note):
    bench.run("dossier", note, "--pdf", "dossier.pdf")


@then(parsers.parse("the dossier of {note} ends with: {texts}"))
def _(bench, note, texts):
    bench.run("dossier", note, "--pdf", "dossier.pdf")
    assert pdf_pages("dossier.pdf")[1:] == [*pdf_pages(bench.certificates[0]), *texts.split(", ")]
