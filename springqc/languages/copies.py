"""Catalogues written out, for a works to edit."""

import io

from babel.messages import Catalog
from babel.messages.pofile import write_po

from springqc.base.tags import code_of
from springqc.languages.catalogue import as_tuple, keys_of, offered
from springqc.languages.folders import available
from springqc.languages.language import Language

_ADVICE = """\
# The words of springqc's certificates, dossiers and labels, and of its page that checks a certificate.
# Write each translation after msgstr, and save the file as UTF-8.
# Leave msgctxt, msgid and names in {braces} as they are."""
#: The lines of a header that say something. Babel's others are placeholders and dates, which would change at each run.
_HEADERS = ("Language", "Plural-Forms", "MIME-Version", "Content-Type", "Content-Transfer-Encoding")


def empty_catalogue(code: str | None) -> Catalog:
    return Catalog(locale=code and code.partition("-")[0], fuzzy=False)


def as_po(catalogue: Catalog) -> bytes:
    """Write a catalogue with one line for each text, so that a change to it is easily read."""
    entries = io.BytesIO()
    for entry in catalogue:
        entry.flags.clear()
    write_po(entries, catalogue, width=0, omit_header=True)
    headers = dict(catalogue.mime_headers)
    if catalogue.locale_identifier:
        headers["Plural-Forms"] = catalogue.plural_forms
    header = [f'"{name}: {headers[name]}\\n"' for name in _HEADERS if name in headers]
    return "\n".join([_ADVICE, 'msgid ""', 'msgstr ""', *header, "", ""]).encode() + entries.getvalue().rstrip() + b"\n"


def copy_to_edit(name: str) -> bytes:
    """Write every message of customers' papers, with the translation that the language has of it, if any."""
    code = code_of(name)
    language = Language(code) if code and code not in available() else Language.named(name)
    catalogue = empty_catalogue(language.code)
    for entry in offered():
        found = language.translations.get(keys_of(entry)[0])
        forms = found.forms if found else ("",)
        is_count = len(as_tuple(entry.id)) > 1
        catalogue.add(entry.id, forms if is_count else forms[-1], context=entry.context)
    return as_po(catalogue)
