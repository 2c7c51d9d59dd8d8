"""Made-up PDFs and pictures, such as a mill or a laboratory sends, and lots to attach them to."""

import io
import struct
import zlib

from PIL import Image

from springqc import Lot
from tests.making import file, forces, of_its_own, part, sheet


def accepted(records, lot, drawing=None, **details):
    """Record a good lot with its heat, order or customer."""
    records.check(drawing or part(), file(sheet(F1=of_its_own(lot, forces(50)))), Lot(200, lot, **details), by="QC")


def stream(data, keys=""):
    return f"<< /Length {len(data)} {keys} >>\nstream\n".encode() + data + b"\nendstream"


def pdf(text="MC-5521", *more, catalog="", page="", resources=""):
    """A PDF of one page, written out by hand. The objects in `more` have the numbers from 6 on."""
    objects = [
        f"<< /Type /Catalog /Pages 2 0 R {catalog} >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 /MediaBox [0 0 595 842] >>",
        f"<< /Type /Page /Parent 2 0 R /Contents 4 0 R /Resources << /Font << /A 5 0 R >> {resources} >> {page} >>",
        stream(zlib.compress(f"BT /A 24 Tf 60 760 Td ({text}) Tj ET".encode()), "/Filter /FlateDecode"),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
        *more,
    ]
    data = b"%PDF-1.7\n"
    table = f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(data):010d} 00000 n \n"
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body if isinstance(body, bytes) else body.encode())
    end = f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R >>\nstartxref\n{len(data)}\n%%EOF\n"
    return data + (table + end).encode()


def picture(kind="PNG", size=(60, 40), mode="RGB", colour="red", **saving):
    Image.new(mode, size, colour).save(packed := io.BytesIO(), kind, **saving)
    return packed.getvalue()


def png_that_claims(width, height):
    """A small file whose header promises a picture of this size."""
    data = picture()
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]
