"""The words of a comment, a page header or a page footer, without what the spreadsheet put around them."""

import re

#: In every language, Excel's notice before a threaded comment ends with this link.
_NOTICE = re.compile(r"\A\s*\[[^\]\n]+\].*?go\.microsoft\.com/fwlink/\?linkid=870924\S*", re.DOTALL)
#: "Comment:" or "Reply:", with the indented words below it.
_LABEL = re.compile(r"^\w+ ?[:：]\s*\n(?=[ \t])", re.MULTILINE)
#: A font, a colour, a size, or a code of one letter (ECMA-376, 18.3.1.39).
_CODE = re.compile(r'&(?:"[^"]*"|K[\dA-Fa-f]{2}[-+\dA-Fa-f][\dA-Fa-f]{3}|\d{1,3}|P[-+]\d+|.)', re.DOTALL)
#: These stand for the codes of the page's number and of a new section, until the text is split. No text holds them.
_NUMBER = "\x01"
_SECTION = "\x02"
_PRINTED = {"&&": "&", "&P": _NUMBER, "&N": _NUMBER, "&L": _SECTION, "&C": _SECTION, "&R": _SECTION}
_PAGE = (
    r"(?:\b(?:p[aá]g(?:e|ina)?|seite|sheet|blatt|strona|strana|sid[ae]|sivu|sayfa|стр(?:аница)?)[.:]?|第|页|頁|ページ)"
)
_PAGE_NUMBER = re.compile(rf"(?i){_PAGE}?\s*{_NUMBER}(?:[^{_NUMBER}\n]{{0,6}}{_NUMBER})?\s*{_PAGE}?")


def comment_text(text: str) -> str:
    """Give a comment's own words. Of a threaded comment, those are the words of all who wrote in it."""
    if not (notice := _NOTICE.match(text)):
        return text.strip()
    return " ".join(_LABEL.sub("", text[notice.end() :]).split())


def printed_texts(code: str) -> list[str]:
    """Give the sections of a page header or footer, without page numbers, dates and the names of file and sheet.

    >>> printed_texts('&L&"Arial,Bold"&12Hold && sort&C&F &D&RPage &P of &N')
    ['Hold & sort']
    """
    text = _CODE.sub(lambda found: _PRINTED.get(found[0][:2], ""), code)
    sections = (" ".join(_PAGE_NUMBER.sub(" ", section).split()) for section in text.split(_SECTION))
    return [section for section in sections if re.search(r"\w", section)]
