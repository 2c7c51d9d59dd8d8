"""Confirming the form of a worksheet's sheet. The stored form then serves every later lot of the walk."""

from tests.whole.fronts.html import Html
from tests.whole.model import Lot, Worksheet
from tests.whole.steps.step import on_a_worksheet
from tests.whole.world import World


def _form_pages(page: Html) -> list[str]:
    """Give the addresses to which a page's questions link."""
    links = (link for question in page.of_class("question") for link in question.iter("a"))
    return [link.attrib["href"] for link in links]


def _of_its_files(worksheet: Worksheet) -> list[str]:
    addresses = (link.attrib["href"] for link in worksheet.page.root.iter("a"))
    return [address for address in addresses if "/form?" in address]


def _how_likely_to_confirm(worksheet: Worksheet) -> float:
    if _form_pages(worksheet.page):
        return 12
    return 3 if _of_its_files(worksheet) and "Read by the form" not in worksheet.page.text else 0


@on_a_worksheet(_how_likely_to_confirm)
def confirm_a_form(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    address = world.dice.choice(_form_pages(worksheet.page) or _of_its_files(worksheet))
    action = address.replace("/form?", "/form/confirm?")
    page = world.page.get(address).page
    if not page.forms(action):
        assert "No form can be confirmed" in page.text
        return False
    fields = {"name": world.inputs.words()} | page.forms(action)[0]
    assert world.noted(fields["name"], world.page.post(action, **fields)).done
    after = world.page.get(f"/work/{worksheet.number}/files").page
    assert address not in _form_pages(after), "a sheet is still asked about once its form is confirmed"
    return True
