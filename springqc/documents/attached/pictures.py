"""A photograph or a scan, fitted on a page."""

import io
import warnings

from PIL import Image, ImageOps

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message, Place

#: A camera of 50 megapixels stays below it. Unpacked, such a picture takes 200 MB.
MOST_PIXELS = 52_000_000
#: The long side of A4 at 300 dots an inch, beyond which print shows nothing more.
_LONGEST_SIDE = 3508
_MARGIN_MM = 12
_JPEG_QUALITY = 90
_FORMATS = ("PNG", "JPEG")


def upright(file: File) -> Image.Image:
    """Give a picture the right way up and on white, no larger than a page needs it, and without its camera's data."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _decoded(file)
    except Image.DecompressionBombError as error:
        fault = Message(
            "attachment.too-many-pixels",
            "has more than {megapixels} million pixels, which would exhaust the memory; save it smaller",
            Place(file.name),
            megapixels=MOST_PIXELS // 10**6,
        )
        raise InputError(fault) from error
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        fault = Message("attachment.damaged-picture", "is a damaged picture; copy or save it again", Place(file.name))
        raise InputError(fault) from error


def _decoded(file: File) -> Image.Image:
    header = Image.open(io.BytesIO(file.data), formats=_FORMATS)
    if header.width * header.height > MOST_PIXELS:
        raise Image.DecompressionBombError
    header.verify()
    image: Image.Image = Image.open(io.BytesIO(file.data), formats=_FORMATS)
    if image.mode.startswith("I"):
        # Converting 16 bits of grey to 8 would cut off all but the darkest, and leave a white page.
        image = image.point(lambda grey: grey / 256).convert("L")
    elif image.has_transparency_data:
        image = image.convert("RGBA")
    elif image.mode not in ("L", "RGB"):
        image = image.convert("L" if image.mode == "1" else "RGB")
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    image = ImageOps.exif_transpose(image)
    flat = Image.new("L" if image.mode == "L" else "RGB", image.size, "white")
    flat.paste(image, mask=image if image.mode == "RGBA" else None)
    return flat


def on_a_page(file: File) -> bytes:
    """Give a PDF of one A4 page, which lies on its side for a wide picture."""
    from fpdf import FPDF

    image = upright(file)
    packed = io.BytesIO()
    if file.data.startswith(b"\x89PNG"):
        image.save(packed, "PNG", compress_level=1)
    else:
        image.save(packed, "JPEG", quality=_JPEG_QUALITY)
    pdf = FPDF("landscape" if image.width > image.height else "portrait", "mm", "A4")
    pdf.add_page()
    width = pdf.w - 2 * _MARGIN_MM
    height = pdf.h - 2 * _MARGIN_MM
    pdf.image(packed, _MARGIN_MM, _MARGIN_MM, width, height, keep_aspect_ratio=True)
    return bytes(pdf.output())
