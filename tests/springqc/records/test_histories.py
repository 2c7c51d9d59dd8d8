"""Random lives of a lot, held against a plain model of what must be true after every step."""

import random
from collections import Counter
from dataclasses import dataclass, field

import pytest

import springqc
from springqc import Lot, RefusedError
from springqc.base.files import File
from springqc.certificates.verifying import verify
from tests.making import file, part, sheet

DRAWING, SIZE = part(sampling="aql = 1.5"), 40
#: IS 2500 (Part 1) gives a lot of 26 to 50 at AQL 1.5 a sample of 8, or 13 when tightened, with Ac 0.
SAMPLE = 13
SIGNED = {"by": "QM", "reason": "chance"}


@dataclass
class Model:
    """One lot, by the manual's rules."""

    verdict: str | None = None
    bad: set = field(default_factory=set)
    late: set = field(default_factory=set)
    held: bool = False
    conceded: bool = False
    scrapped: bool = False
    reworked: bool = False
    #: The springs that are out, by delivery note.
    out: dict = field(default_factory=dict)

    @property
    def state(self):
        return "scrapped" if self.scrapped else "held" if self.held else "conceded" if self.conceded else self.verdict

    @property
    def good(self):
        return 0 if self.scrapped else SIZE if self.conceded else (SIZE - len(self.bad)) * (self.verdict == "accepted")

    def judged(self, verdict, bad):
        self.verdict, self.bad, self.late, self.conceded, self.reworked = verdict, bad, set(), False, False


class Works:
    """Each method takes a step, and then tells the model. One that is refused does not get that far."""

    def __init__(self, records, seed, folder):
        self.records, self.random, self.model, self.folder = records, random.Random(seed), Model(), folder
        self.name, self.supplier, self.issued = ("HS-1", f"L{seed}"), f"supplier {'x' * (seed + 1)}", []

    def readings(self, count, bad):
        bands = ((19000, 21000) if i in bad else (12800, 13300) for i in range(1, count + 1))
        return file(sheet(F1=[round(self.random.uniform(*band), 1) for band in bands]))

    def _check(self, bad, **more):
        lot = Lot(SIZE, self.name[1], self.supplier)
        return self.records.check(DRAWING, self.readings(SAMPLE, bad), lot, by="QC", **more)

    def take_all_back(self):
        for note in list(self.model.out):
            self.records.dispose(*self.name, "take-back", delivery_note=note, **SIGNED)
            del self.model.out[note]

    def inspect(self):
        bad, model = self.random.choice([set(), {2}, {3, 5}]), self.model
        self._check(bad)
        if model.verdict is None:
            model.judged("rejected" if bad else "accepted", bad)
        else:
            self._failed_late(bad)

    def _failed_late(self, bad):
        assert bad
        assert self.model.verdict == "accepted" or self.model.conceded
        self.model.held = True
        self.model.late |= bad

    def reexamine(self):
        if not self.model.held and not (self.model.verdict == "accepted" and self.model.bad):
            self._check(bad := self.random.choice([set(), set(), {4}]), reexamined_by="QM")
            if self.model.conceded:
                self._failed_late(bad)
                return
            assert self.model.state in ("accepted", "rejected")
            self.model.judged("rejected" if bad else "accepted", bad)

    def sort(self):
        bad, model = {self.random.randint(1, SIZE)}, self.model
        self.records.dispose(*self.name, "sort", self.readings(SIZE, bad), by="QM")
        assert model.state in ("rejected", "held")
        model.judged("accepted", bad if model.reworked else bad | model.bad | model.late)

    def rework(self):
        self.records.dispose(*self.name, "rework", by="QM")
        assert self.model.state == "rejected"
        self.model.reworked = True

    def concede(self):
        self.records.dispose(*self.name, "concession", reference="CN-1", by="QM")
        assert (self.model.state, self.model.reworked) == ("rejected", False)
        self.model.conceded = True

    def scrap(self):
        if self.random.random() < 0.15:
            self.records.dispose(*self.name, "scrap", by="QM")
            self.model.scrapped = True

    def hold(self):
        if not self.model.held:
            self.records.hold(*self.name, **SIGNED)
            assert self.model.state != "scrapped"
            self.model.held = True

    def release(self):
        self.records.release(*self.name, removed=self.random.random() < 0.5, **SIGNED)
        # With Ac 0, any failing reading would reject the lot.
        assert (self.model.state, self.model.late) == ("held", set())
        self.model.held = False

    def correct(self):
        if self.model.state == "rejected":
            spring = min(self.model.bad)
            self.records.correct(*self.name, spring, "F1", self.random.uniform(12800, 13300), **SIGNED)
            self.model.judged("rejected" if len(self.model.bad) > 1 else "accepted", self.model.bad - {spring})

    def certify(self):
        quantity, pdf = self.random.choice([None, 5, 15, 25]), self.folder / "c.pdf"
        note = {"delivery_note": f"DN-{self.random.randint(1, 4)}"} if quantity else {}
        quantity = self.model.out.get(note.get("delivery_note"), quantity)
        self.records.certify(*self.name, pdf, approver="QM", quantity=quantity, **note)
        assert self.model.state in ("accepted", "conceded")
        self.issued.append(pdf.read_bytes())
        if note:
            self.model.out.setdefault(note["delivery_note"], quantity)


STEPS = [name for name in vars(Works) if name not in ("readings", "take_all_back") and name[0] != "_"] + [
    "release",
    "certify",
]


@pytest.mark.parametrize("seeds", [range(6), range(6, 12)])
def test_random_histories(database, tmp_path, seeds):
    (tmp_path / "company.toml").write_text('name = "Example Springs"')
    taken = Counter()
    with springqc.Records() as records:
        for seed in seeds:
            works = Works(records, seed, tmp_path)
            works.inspect()
            for step in works.random.choices(STEPS, k=22):
                if step in ("reexamine", "sort") and not works.model.scrapped:
                    works.take_all_back()
                before = records.lot(*works.name)
                try:
                    getattr(works, step)()
                except RefusedError as error:
                    assert records.lot(*works.name) == before
                    assert before.state.replace("held", "on hold") in str(error)
                lot = records.lot(*works.name)
                taken[step] += len(lot.events) > len(before.events)
                assert lot.events[: len(before.events)] == before.events
                assert (lot.state, lot.good, lot.events[-1].state) == (works.model.state, works.model.good, lot.state)
                assert lot.shipped == sum(works.model.out.values())
                assert lot.delivered + lot.balance <= lot.good
                (listed,) = records.find(f"HS-1 L{seed}").lots
                assert (listed.state, listed.good, listed.delivered) == (lot.state, lot.good, lot.delivered)
            valid = [x for pdf in set(works.issued) if (x := verify(File("c.pdf", pdf), database)).valid]
            standing = sum(x.certificate.quantity for x in valid)
            assert standing == lot.delivered * (lot.state in ("accepted", "conceded"))
    assert all(taken[step] for step in ("inspect", "reexamine", "sort", "hold", "release", "certify")), taken
