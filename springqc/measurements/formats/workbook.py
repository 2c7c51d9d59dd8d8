"""The worksheets of a workbook, of whatever kind. Its first bytes tell the kind, since names often lie."""

import io
import re
import zipfile
from xml.etree.ElementTree import fromstring

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message, Place
from springqc.measurements.formats.grid import Grid
from springqc.measurements.formats.page import Page
from springqc.measurements.formats.spans import sheet_of_file
from springqc.measurements.formats.unread_formats import unread_format

MAX_UNPACKED_BYTES = 2**30


def workbook_grids(file: File, text: bytes | None) -> list[Grid]:
    """`text` is the file in UTF-8, if it is markup and not binary."""
    try:
        pages = _binary_pages(file) if text is None else _markup_pages(text.decode())
        return [page.grid(sheet_of_file(file.name, page.name) if len(pages) > 1 else file.name) for page in pages]
    except InputError:
        raise
    # A damaged file can fail anywhere in a parser, and in any way.
    except Exception as error:
        raise InputError(
            Message(
                "workbook.damaged",
                "this is not a readable workbook ({why}); save it again as xlsx, without a password",
                Place(file.name),
                why=str(error)[:80],
            )
        ) from error


def _binary_pages(file: File) -> list[Page]:
    if not file.data.startswith(b"PK"):
        from springqc.measurements.formats.xls import xls_pages

        return xls_pages(file.data)
    from springqc.measurements.formats.ods import ods_pages
    from springqc.measurements.formats.package import Package
    from springqc.measurements.formats.xlsx import xlsx_pages

    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                Message(
                    "workbook.too-large",
                    "unpacks to more than the limit of {limit} MB; save the lot as CSV",
                    Place(file.name),
                    limit=MAX_UNPACKED_BYTES // 2**20,
                )
            )
        package = Package(archive)
        if path := package.main_part():
            if path.endswith(".bin"):
                raise unread_format(file, "xlsb")
            return xlsx_pages(package, path)
        if "content.xml" not in package:
            raise ValueError("it is neither xlsx nor ods")
        others = [package.root(name) for name in ("styles.xml", "meta.xml") if name in package]
        return ods_pages(package.root("content.xml"), others)


def _markup_pages(text: str) -> list[Page]:
    from springqc.measurements.formats.excel_xml import excel_xml_pages
    from springqc.measurements.formats.html import html_page
    from springqc.measurements.formats.ods import ods_pages

    if not (root := re.search(r"<(?:\w+:)?(Workbook)\b|<office:document\b", text[:4000])):
        return [html_page(text)]
    document = fromstring(re.sub(r"^\s*<\?xml [^>]*>", "", text))
    return excel_xml_pages(document) if root[1] else ods_pages(document, [])
