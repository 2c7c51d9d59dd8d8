from pathlib import Path

from pytest_bdd import given, parsers, scenarios, then, when

from tests.making import pdf_pages

scenarios("example-works.feature")

APPROVED = ("--pdf", "c.pdf", "--approver", "QM")


@given(parsers.parse("the real works has issued {number}"))
@then(parsers.parse("the next real certificate is {number}"))
def _(real_works, number):
    assert real_works.certify().statement.number == number


@when("the example lot is certified in an example works")
def _(cli):
    assert cli("demo", ".").code == 0
    assert cli("--example", "check", "part.toml", "lot.csv", "--lot-size", 200, "--lot", "A", "--record").code == 0
    assert cli("--example", "certify", "HS-2530", "A", *APPROVED).code == 0


@then(parsers.parse("that certificate is {number}, is marked as an example, and is not signed with the real key"))
def _(real_works, number):
    assert number in pdf_pages("c.pdf")[0]
    pages = [*pdf_pages("c.pdf"), *pdf_pages("report.pdf")]
    assert all("EXAMPLE: made up" in page and "Real Springs" not in page for page in pages)
    real_works.check_untouched(Path("c.pdf").read_bytes(), Path("report.pdf").read_bytes())


@then("the real company cannot certify in the example's records")
def _(cli):
    run = cli("certify", "HS-2530", "A", *APPROVED, "--correct", "a slip", "--db", "springqc-example/records.db")
    assert (run.code, "these records are an example's" in run.err) == (2, True)


@then("the example's company cannot certify in the real records")
def _(cli, real_works):
    run = cli("--example", "certify", "HS-1", "REAL-1", *APPROVED, "--correct", "a slip", "--db", "records.db")
    assert (run.code, "records that are not its own" in run.err) == (2, True)
    real_works.check_untouched()
