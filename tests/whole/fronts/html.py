"""A page, as far as the test reads it."""

from collections.abc import Iterator
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, SubElement

_WITHOUT_AN_END = {"input", "meta", "link", "img", "br", "hr", "col"}


class Html(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.root = Element("page")
        self._open = [self.root]
        self.feed(source)
        self.text = text_of(self.root)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        element = SubElement(self._open[-1], tag, {name: value or "" for name, value in attrs})
        if tag not in _WITHOUT_AN_END:
            self._open.append(element)

    def handle_endtag(self, tag: str) -> None:
        if tag not in _WITHOUT_AN_END:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        SubElement(self._open[-1], "text").text = data

    def of_class(self, name: str) -> Iterator[Element]:
        return (element for element in self.root.iter() if has_class(element, name))

    def forms(self, action: str) -> list[dict[str, str]]:
        """Give the hidden fields of each form that is sent to this address."""
        return [
            {field.attrib["name"]: field.attrib["value"] for field in form.iterfind(".//input[@type='hidden']")}
            for form in self.root.iterfind(f".//form[@action='{action}']")
        ]

    @property
    def banner(self) -> str | None:
        """The heading of the banner with the verdict or the state."""
        return next((text_of(banner.find(".//h2")) for banner in self.of_class("banner")), None)

    @property
    def questions(self) -> dict[str, list[str]]:
        """By its id, the answers that each open question offers."""
        found: dict[str, list[str]] = {}
        for question in self.of_class("question"):
            for button in question.iterfind(".//button[@name='answer']"):
                found.setdefault(question.attrib["id"].removeprefix("doubt-"), []).append(button.attrib["value"])
            for button in question.iterfind(".//button[@name='answers']"):
                doubt, _, answer = button.attrib["value"].partition("=")
                found.setdefault(doubt, []).append(answer)
        return found


def has_class(element: Element, name: str) -> bool:
    return name in element.get("class", "").split()


def text_of(element: Element) -> str:
    return " ".join(" ".join(element.itertext()).split())
