"""The certificate in the README, from the railway example. `python -m tests.sample_certificate` makes its picture."""

import os
import random
import re
import tempfile
from pathlib import Path

import springqc
from springqc import Lot, Records
from springqc.measurements.provenance import today
from tests.making import ROOT, file, sheet

PICTURE = ROOT / "docs/images/certificate.png"
CUSTOMER = "Example Rail"
COMPANY = 'name = "Example Spring Works"\naddress = "12 Foundry Road, Pune"\nemail = "quality@example.com"\n'
#: The example lists all that the standard knows. A drawing asks for less.
_LEFT_OUT = ("set", "Lc", "bow", "tip", "hand", "pitch", "marking", "ends", "coating", "steel", "bar", "bar_soundness")
_LOT_SIZE = 60


def drawing():
    text = (ROOT / "springqc/examples/railway.toml").read_text(encoding="utf-8")
    before, listed = text.split("[characteristics]")
    listed = re.sub(rf"(?m)^(?:{'|'.join(_LEFT_OUT)}) = .*\n", "", listed)
    titles = 'drawing = "DRG-7741"\ncustomer_part = "KD-000815"\nmaterial_grade = "52CrMoV4"\n'
    return springqc.parse_part(f"{titles}{before}[characteristics]{listed}")


def readings():
    chance = random.Random(1)

    def about(mean, spread, decimals, count):
        return [f"{chance.gauss(mean, spread):.{decimals}f}" for _ in range(count)] + [""] * (_LOT_SIZE - count)

    heights = about(286.5, 2.5, 1, _LOT_SIZE)
    heights[40] = "296.4"
    unloaded = [""] * (_LOT_SIZE - 3)
    columns = {
        "L1": heights,
        "L0": ["361.2", "360.4", "362.0", *unloaded],
        "L0_after": ["360.6", "360.0", "361.2", *unloaded],
        "R (kgf/mm)": about(26.5, 0.3, 2, 13),
        "De": about(242.2, 0.5, 1, 13),
        "d": about(33.5, 0.05, 2, 13),
        "nt": about(6.75, 0.02, 2, 13),
        "e1": about(1.8, 0.4, 1, 13),
        "e2": about(1.5, 0.4, 1, 13),
        "hardness": about(430, 9, 0, 3),
        "cracks": ["OK"] * 13 + [""] * (_LOT_SIZE - 13),
        "workmanship": ["OK"] * 13 + [""] * (_LOT_SIZE - 13),
    }
    return file(sheet(**columns))


def record(records):
    """Enter the customer, the heat and the laboratory's results, and inspect the lot."""
    day = today()
    records.enter_customer(CUSTOMER, address="7 Station Road\nNagpur", by="QM")
    analysis = {"C": "0.52", "Si": "0.28", "Mn": "0.91", "P": "0.012", "S": "<0.005", "Cr": "1.05", "Mo": "0.21"}
    records.enter_heat("H-88", mill="Example Steel", analysis=analysis, by="QC")
    lot = Lot(_LOT_SIZE, "2611-A", heat="H-88", order="PO-4711", customer=CUSTOMER)
    records.check(drawing(), readings(), lot, by="Inspector 2")
    records.add_result("BG-335", "almen", 0.46, lot="2611-A", report="LAB-41", on=day, by="Lab")
    records.add_result("BG-335", "decarburization", 0.12, heat="H-88", report="LAB-42", on=day, by="Lab")
    records.add_result("BG-335", "fatigue", ">2000000", report="LAB-46", on=day, by="Lab")


def certify(records, pdf, **details):
    return records.certify(
        "BG-335", "2611-A", pdf, approver="Quality manager", group="blue", quantity=12, delivery_note="DN-7", **details
    )


def main():
    import pypdfium2
    from PIL import Image

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "company.toml").write_text(COMPANY)
        os.environ["SPRINGQC_COMPANY"] = str(folder / "company.toml")
        with Records(folder / "records.db", create=True) as records:
            record(records)
            certify(records, folder / "certificate.pdf")
        (page,) = pypdfium2.PdfDocument((folder / "certificate.pdf").read_bytes())
        page.render(scale=1.7).to_pil().quantize(256, Image.Quantize.FASTOCTREE).save(PICTURE, optimize=True)


if __name__ == "__main__":
    main()
