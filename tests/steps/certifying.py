"""Steps that issue certificates, read them and verify them."""

from pathlib import Path

from pytest_bdd import parsers, step, then, when

from tests.making import pdf_pages

THE = r"the (?P<first>first )?certificate "


def _certify(bench, *more, approver="QM"):
    """Each into a file of its own, which a refusal must not leave behind."""
    pdf = Path(f"certificate-{len(bench.certificates) + 1}.pdf")
    bench.run("certify", *bench.lot, "--pdf", pdf, "--approver", approver, *more)
    assert pdf.exists() == (bench.code == 0), bench.told
    bench.certificates += [pdf] * pdf.exists()


def _meant(bench, first=False):
    return bench.certificates[0 if first else -1]


@when(parsers.re(r"the whole lot is certified(?: with the (?P<name>heat|order|customer|type|language) (?P<value>.*))?"))
def _(bench, name, value):
    _certify(bench, *(f"--{name}", value) * bool(name))


@when("the whole lot is certified without an approver")
def _(bench):
    _certify(bench, approver=" ")


@when(parsers.re(r"(?P<count>\d+) springs? (?:is|are) certified on delivery note (?P<note>\S+)"))
def _(bench, count, note):
    _certify(bench, "--quantity", count, "--delivery-note", note)


@when(parsers.parse("{customer} gets {count:d} springs on delivery note {note}"))
def _(bench, customer, count, note):
    _certify(bench, "--quantity", count, "--delivery-note", note, "--customer", customer)


@when(parsers.parse("delivery note {note} is taken back"))
def _(bench, note):
    bench.run("dispose", *bench.lot, "take-back", "--delivery-note", note, "--reason", "cancelled", "--by", "QM")


@when(parsers.parse("{count:d} springs are scrapped"))
def _(bench, count):
    bench.run("dispose", *bench.lot, "scrap", "--quantity", count, "--by", "QM")


@when("the lot goes back to its supplier")
def _(bench):
    bench.run("dispose", *bench.lot, "return", "--reference", "RN-4", "--by", "QM")


@then(parsers.parse("the springs are: {places}"))
def _(bench, cli, places):
    keys = {"in the works": "in_works", "shipped": "shipped", "taken out": "taken_out", "scrapped": "scrapped"}
    expected = dict.fromkeys(keys.values(), 0)
    for place in places.split(", "):
        number, name = place.split(" ", 1)
        expected[keys[name]] = int(number)
    lot = cli("lot", *bench.lot, "--json").json
    assert {key: lot[key] for key in expected} == expected, bench.told


@when(parsers.parse('the certificate is corrected to the order {order}, for the reason "{reason}"'))
def _(bench, order, reason):
    _certify(bench, "--order", order, "--correct", reason)


@when("one byte of the certificate is changed")
def _(bench):
    data = bytearray(_meant(bench).read_bytes())
    data[len(data) // 3] ^= 1
    _meant(bench).write_bytes(data)


@step("the company has made a key, and the customer has its public certificate")
def _(cli, monkeypatch):
    monkeypatch.setenv("SPRINGQC_KEY_PASSWORD", "for this scenario")
    assert cli("key", "maker.pem").code == 0


@then(parsers.re(THE + r'(?P<verb>says|does not say) "(?P<words>.*)"'))
def _(bench, first, verb, words):
    text = " ".join(pdf_pages(_meant(bench, first)))
    assert (words in text) == (verb == "says"), text


@then("the certificate says:")
def _(bench, datatable):
    text = " ".join(pdf_pages(_meant(bench)))
    assert [words for _, words in datatable[1:] if words not in text] == [], text


@then("I get the same file as before")
def _(bench):
    before, now = bench.certificates[-2:]
    assert (bench.code, now.read_bytes()) == (0, before.read_bytes())


@then(parsers.re(THE + "is valid"))
def _(bench, cli, first):
    assert cli("verify", _meant(bench, first)).code == 0


@then(parsers.re(THE + r'is not valid(?:, and the reason has "(?P<words>.*)")?'))
def _(bench, cli, first, words):
    run = cli("verify", _meant(bench, first))
    assert (run.code, (words or "") in run.out) == (1, True), run.out


@then(parsers.re(r"the customer's check of the signature (?P<outcome>passes|fails)"))
def _(bench, cli, monkeypatch, tmp_path, outcome):
    with monkeypatch.context() as without_records:
        without_records.delenv("SPRINGQC_DB")
        without_records.setattr("springqc.base.folders.data_folder", lambda: tmp_path / "customer")
        assert cli("verify", _meant(bench), "--trust", "maker.pem").code == (outcome == "fails")
