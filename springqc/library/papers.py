"""The methods of `Records` on customers, heats' details, attachments, witnesses and dossiers."""

from collections.abc import Mapping
from decimal import Decimal

from springqc.base.files import PathLike, read_file, write_whole
from springqc.documents.dossier import Dossier
from springqc.library import attachments, customers, dossiers, heats, witnessing
from springqc.records.attachments import Attached
from springqc.records.customers import Customer, CustomerDetails
from springqc.records.database import Database
from springqc.records.lots import witnessing as offering
from springqc.records.lots.heats import Heat
from springqc.records.lots.model import LotRecord
from springqc.records.lots.steps import LotName


class Papers:
    """What goes to a customer beside the certificate."""

    _database: Database

    def customers(self) -> list[CustomerDetails]:
        return customers.listed(self._database)

    def customer(self, name: str) -> Customer:
        """Give a customer's entry, with who changed what."""
        return customers.entry(self._database, name)

    def enter_customer(
        self, name: str, *, by: str, language: str | None = None, address: str | None = None, type: str | None = None,
        remark: str | None = None, annex: bool | None = None,
    ) -> Customer:  # fmt: skip
        """Add a customer, or change some details of one. An empty text takes a detail away."""
        changes = customers.CustomerChanges(language=language, address=address, type=type, remark=remark, annex=annex)
        return customers.enter(self._database, name, changes, by)

    def enter_heat(
        self, heat: str, *, by: str, mill: str | None = None, analysis: Mapping[str, str | Decimal] | None = None,
        attach: PathLike | None = None,
    ) -> Heat:  # fmt: skip
        """Add a heat, or change some details of one. Give its figures as text, so that they keep their digits."""
        files = [] if attach is None else [read_file(attach)]
        return heats.enter(self._database, heat, heats.HeatChanges(mill=mill, analysis=analysis or {}, files=files), by)

    def attach(
        self, file: PathLike, *, by: str, part: str | None = None, lot: str | None = None, supplier: str | None = None,
        heat: str | None = None, test: int | None = None, title: str | None = None, for_customer: bool | None = None,
    ) -> Attached:  # fmt: skip
        """Attach a PDF or a picture to a lot, a part, a heat or a test's result. Only a heat's is for the customer,
        unless `for_customer` says otherwise.
        """
        target = attachments.Target(part, lot, supplier, heat, test)
        return attachments.attach(self._database, target, read_file(file), by, title=title, for_customer=for_customer)

    def attachments(
        self, *, part: str | None = None, lot: str | None = None, supplier: str | None = None, heat: str | None = None,
        test: int | None = None,
    ) -> list[Attached]:  # fmt: skip
        """List the documents of one thing, oldest first, with those that were withdrawn."""
        return attachments.listed(self._database, attachments.Target(part, lot, supplier, heat, test))

    def save_attachment(self, number: int, path: PathLike) -> None:
        write_whole(path, attachments.fetched(self._database, number).data)

    def withdraw_attachment(self, number: int, *, reason: str, by: str) -> Attached:
        """Keep a document out of every later dossier. It stays on record."""
        return attachments.withdraw(self._database, number, by, reason)

    def offer(self, part: str, lot: str, *, witness: str, by: str, supplier: str | None = None) -> LotRecord:
        """Offer a lot to the witness with this account, who can then see and confirm it."""
        return offering.offer(self._database, LotName(part, lot, supplier), witness, by)

    def take_offer_back(self, part: str, lot: str, *, witness: str, by: str, supplier: str | None = None) -> LotRecord:
        """End an offer, and the witness's confirmation with it."""
        return offering.take_back(self._database, LotName(part, lot, supplier), witness, by)

    def confirm(
        self, part: str, lot: str, *, witness: str, password: str, decline: bool = False, remark: str | None = None,
        supplier: str | None = None,
    ) -> witnessing.OfferedLot:  # fmt: skip
        """Confirm a lot as its witness, or decline it with a remark. `password` may be the witness's API token."""
        credentials = witnessing.Credentials(witness, password)
        which = LotName(part, lot, supplier)
        return witnessing.answer_by_name(self._database, which, credentials, confirms=not decline, remark=remark)

    def dossier(
        self, delivery_note: str, pdf: PathLike, *, language: str | None = None, without_taken_back: bool = False
    ) -> Dossier:
        """Write the dossier of a delivery note, and give its contents and its warnings."""
        made = dossiers.make(self._database, delivery_note, language=language, without_taken_back=without_taken_back)
        write_whole(pdf, made.pdf)
        return made.dossier
