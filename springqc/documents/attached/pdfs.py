"""The pages of somebody else's PDF, with all that they show and nothing that could act.

A page keeps only the keys that draw it. A stamp, a signature or a filled field is drawn beside the page's own contents,
and so is kept too, but as a plain stamp.
"""

import io
import logging
import zlib
from collections.abc import Iterator
from typing import Any

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.errors import DependencyError
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    NullObject,
    NumberObject,
    StreamObject,
)

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message, Place

#: No mill certificate or laboratory report is longer.
MOST_PAGES = 500
#: What all the streams of one file may come to. A scan of 20 pages in colour, packed without loss, stays below it.
_MOST_UNPACKED_BYTES = 2**30
_CHUNK_BYTES = 2**20
#: Readers look so far back for the end of a PDF.
_TAIL_BYTES = 2048

_DRAWING_KEYS = {"/Type", "/MediaBox", "/CropBox", "/Rotate", "/UserUnit", "/Resources", "/Contents", "/Group"}
#: By these a stream names other files, or carries what only some program understands.
_FOREIGN_STREAM_KEYS = ("/AF", "/AA", "/F", "/FFilter", "/FDecodeParms", "/Ref", "/OPI", "/Metadata", "/PieceInfo")
_ACTIVE_TYPES = ("/Action", "/Annot", "/Filespec", "/EmbeddedFile", "/Page", "/Pages", "/Catalog")
_ACTIONS = ("/JavaScript", "/Launch", "/URI", "/GoTo", "/GoToR", "/GoToE", "/SubmitForm", "/ImportData", "/Rendition")
#: Annotations that only lead to something else.
_POINTERS = ("/Link", "/Popup", "/Text", "/FileAttachment", "/Sound", "/Movie", "/Screen", "/RichMedia")
#: The flags of an annotation.
_HIDDEN = 2
_PRINTED = 4
_NOT_ON_SCREEN = 32
_READ_ONLY = 64
#: A field's value may stand in a parent, of which a sound form has only a few.
_MOST_PARENTS = 20

# What pypdf mends by itself is no news to the user.
logging.getLogger("pypdf").addHandler(logging.NullHandler())


class _DamagedError(Exception):
    """The file lacks something that its pages need."""


def checked_pages(file: File) -> int:
    """Count the pages of a PDF, after a trial of all that a dossier will do with it."""
    try:
        return _tried(file)
    except InputError:
        raise
    except DependencyError as error:
        raise InputError(_encrypted(file)) from error
    # A damaged file can bring about any error in the library that reads it.
    except Exception as error:
        fault = Message(
            "attachment.damaged-pdf", "is a damaged PDF; copy it again, or ask for it anew", Place(file.name)
        )
        raise InputError(fault) from error


def _encrypted(file: File) -> Message:
    return Message(
        "attachment.encrypted",
        "is encrypted, and so cannot be put into a dossier; print it to a new PDF, or ask for one with no password",
        Place(file.name),
    )


def _tried(file: File) -> int:
    if b"%%EOF" not in file.data.rstrip(b"\0 \r\n")[-_TAIL_BYTES:]:
        raise _DamagedError
    reader = PdfReader(io.BytesIO(file.data))
    if reader.is_encrypted:
        raise InputError(_encrypted(file))
    pages = len(reader.pages)
    if pages == 0 or pages < _get(_get(reader.root_object, "/Pages"), "/Count", 0):
        raise _DamagedError
    if pages > MOST_PAGES:
        raise InputError(
            Message("attachment.too-long", "has more than {most} pages; split it", Place(file.name), most=MOST_PAGES)
        )
    if _is_drawn_by_its_viewer(reader):
        raise InputError(
            Message(
                "attachment.needs-viewer",
                "is a form or a portfolio whose pages do not hold all that a viewer shows; print it to a new PDF, and "
                "attach that",
                Place(file.name),
            )
        )
    for page in reader.pages:
        _check_complete(page)
    writer = PdfWriter()
    add_passive_pages(writer, reader)
    _check_streams(file, reader)
    writer.write(io.BytesIO())
    return pages


def _get(holder: Any, key: str, default: Any = None) -> Any:
    """Give an entry of a dictionary itself, and not the reference to it."""
    value = holder.get(key) if isinstance(holder, DictionaryObject) else None
    value = None if value is None else value.get_object()
    return default if value is None or isinstance(value, NullObject) else value


def _annotations(page: PageObject) -> list[DictionaryObject]:
    """List the annotations that put something on the page."""
    found = [reference.get_object() for reference in _get(page, "/Annots", ())]
    return [
        annotation
        for annotation in found
        if isinstance(annotation, DictionaryObject)
        and _get(annotation, "/Subtype") not in _POINTERS
        and not _get(annotation, "/F", 0) & _HIDDEN
    ]


def _appearance(annotation: DictionaryObject) -> StreamObject | None:
    """Give the drawing of an annotation. A tick box has one for each of its states."""
    normal = _get(_get(annotation, "/AP"), "/N")
    if not isinstance(normal, StreamObject):
        normal = _get(normal, _get(annotation, "/AS", "/Off"))
    return normal if isinstance(normal, StreamObject) else None


def _says_something(annotation: DictionaryObject) -> bool:
    """Say whether an annotation is a remark on the page, or a field that is filled in."""
    if _get(annotation, "/Subtype") != "/Widget":
        return True
    field = annotation
    for _ in range(_MOST_PARENTS):
        if value := _get(field, "/V"):
            return isinstance(value, str | bytes) and value != "/Off" and _get(annotation, "/AS") != "/Off"
        field = _get(field, "/Parent")
    return False


def _is_drawn_by_its_viewer(reader: PdfReader) -> bool:
    root = reader.root_object
    if "/Collection" in root or getattr(_get(root, "/NeedsRendering"), "value", False):
        return True
    annotations = (annotation for page in reader.pages for annotation in _annotations(page))
    return any(_appearance(annotation) is None and _says_something(annotation) for annotation in annotations)


def _check_complete(page: PageObject) -> None:
    if not (page.mediabox.width and page.mediabox.height):
        raise _DamagedError
    contents = _get(page, "/Contents")
    if contents is None and isinstance(page.get("/Contents"), IndirectObject):
        raise _DamagedError
    streams = list(contents) if isinstance(contents, ArrayObject) else []
    streams += _get(_get(page, "/Resources"), "/XObject", {}).values()
    if contents is not None and not isinstance(contents, ArrayObject):
        streams.append(contents)
    if not all(isinstance(stream.get_object(), StreamObject) for stream in streams):
        raise _DamagedError


def _check_streams(file: File, reader: PdfReader) -> None:
    """Unpack what the pages need, a little at a time. A viewer passes over a damaged stream, and shows less."""
    left = _MOST_UNPACKED_BYTES
    for stream in _containers(list(reader.pages)):
        filters = _get(stream, "/Filter")
        first = filters[0] if isinstance(filters, ArrayObject) and filters else filters
        if not isinstance(stream, StreamObject) or first != "/FlateDecode":
            continue
        # pypdf offers a stream's bytes only once it has unpacked them, and then overlooks damage.
        packed = stream._data
        unpacker = zlib.decompressobj()
        while packed and not unpacker.eof and left > 0:
            left -= len(unpacker.decompress(packed, _CHUNK_BYTES))
            packed = unpacker.unconsumed_tail
        if left <= 0:
            raise InputError(
                Message(
                    "attachment.unpacks-too-large",
                    "would exhaust the memory of whoever opens it; scan it at a lower resolution, or split it",
                    Place(file.name),
                )
            )


def _containers(roots: list[Any]) -> Iterator[DictionaryObject | ArrayObject]:
    """Give each dictionary and array that these lead to, once. What the caller takes out of one is not followed."""
    waiting = list(roots)
    seen = set()
    while waiting:
        item = waiting.pop().get_object()
        if isinstance(item, DictionaryObject | ArrayObject) and id(item) not in seen:
            seen.add(id(item))
            yield item
            waiting += item.values() if isinstance(item, DictionaryObject) else item


def _is_active(reference: Any) -> bool:
    item = reference.get_object()
    return (
        _get(item, "/Type") in _ACTIVE_TYPES
        or _get(item, "/S") in _ACTIONS
        or _get(item, "/Subtype") == "/PS"
        or isinstance(_get(_get(item, "/EF"), "/F"), StreamObject)
    )


def _disarm(roots: list[Any]) -> None:
    for item in _containers(roots):
        if isinstance(item, ArrayObject):
            item[:] = [NullObject() if _is_active(member) else member for member in item]
            continue
        dropped = [key for key, value in item.items() if _is_active(value)]
        if isinstance(item, StreamObject):
            dropped += _FOREIGN_STREAM_KEYS
        for key in dropped:
            item.pop(key, None)


def _as_stamp(annotation: DictionaryObject) -> DictionaryObject | None:
    appearance = _appearance(annotation)
    corners = _get(annotation, "/Rect")
    if appearance is None or corners is None or corners[0] == corners[2]:
        return None
    stamp = DictionaryObject({key: value for key, value in annotation.items() if key in ("/Rect", "/OC")})
    stamp[NameObject("/Subtype")] = NameObject("/Stamp")
    stamp[NameObject("/F")] = NumberObject(_get(annotation, "/F", 0) & (_PRINTED | _NOT_ON_SCREEN) | _READ_ONLY)
    stamp[NameObject("/AP")] = DictionaryObject({NameObject("/N"): appearance.indirect_reference})
    return stamp


def add_passive_pages(writer: PdfWriter, reader: PdfReader) -> None:
    """Add every page of a PDF. The reader's own objects are stripped for that, so it is of no further use."""
    pages = list(reader.pages)
    stamps = [list(filter(None, map(_as_stamp, _annotations(page)))) for page in pages]
    for page, own in zip(pages, stamps, strict=True):
        for key in set(page) - _DRAWING_KEYS:
            del page[key]
        if own:
            page[NameObject("/Annots")] = ArrayObject(own)
    _disarm(pages)
    for page, own in zip(pages, stamps, strict=True):
        added = writer.add_page(page, excluded_keys=["/Annots"])
        for stamp in own:
            writer.add_annotation(added, stamp.clone(writer))
    _keep_layers(writer, reader)
    # The writer knows a reader by its address in memory, which the next one may get.
    writer.reset_translation(reader)


def _keep_layers(writer: PdfWriter, reader: PdfReader) -> None:
    """Carry over which layers of a drawing are switched off, since they would otherwise appear."""
    properties = _get(reader.root_object, "/OCProperties")
    layers = [layer for layer in _get(properties, "/OCGs", ()) if _get(layer.get_object(), "/Type") == "/OCG"]
    if not layers:
        return
    _disarm(layers)
    setting = _get(properties, "/D")
    if _get(setting, "/BaseState") == "/OFF":
        hidden = [layer for layer in layers if layer not in _get(setting, "/ON", ())]
    else:
        hidden = [layer for layer in layers if layer in _get(setting, "/OFF", ())]
    none_hidden = DictionaryObject({NameObject("/OFF"): ArrayObject()})
    no_layers = DictionaryObject({NameObject("/OCGs"): ArrayObject(), NameObject("/D"): none_hidden})
    own = writer.root_object.setdefault(NameObject("/OCProperties"), no_layers)
    own["/OCGs"].extend(layer.clone(writer) for layer in layers)
    own["/D"]["/OFF"].extend(layer.clone(writer) for layer in hidden)
