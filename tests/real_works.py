"""A works that is set up for real certificates, against which the examples are tried."""

from functools import cache

from cryptography.hazmat.primitives.serialization import Encoding

from springqc.certificates import issuing, keys
from springqc.documents.certificate import Details
from springqc.documents.company import Company, company_path, save_company
from springqc.records.database import Database
from tests.making import pdf_pages, recorded

NAME = "Real Springs"


@cache
def _key():
    return keys.new_key(NAME)


def signed_with_the_real_key(pdf):
    """A signature holds its key's certificate, and a PDF writes the signature in hexadecimal."""
    return _key().certificate.public_bytes(Encoding.DER).hex().encode() in pdf.lower()


class RealWorks:
    def __init__(self):
        save_company(company := Company(name=NAME, prefix="RS/"))
        keys.install(company, _key())
        self.issued = 0
        self._settings = self._read_settings()

    def _read_settings(self):
        return {path.name: path.read_bytes() for path in company_path().parent.iterdir() if path.is_file()}

    def certify(self):
        """Certify another real lot, and give the certificate."""
        self.issued += 1
        with Database() as database:
            lot = recorded(database, f"REAL-{self.issued}")
            return issuing.certify(database, lot.record.id, Details(approver="QM"))

    def check_next_number(self):
        made = self.certify()
        assert made.statement.number == f"RS/{self.issued:06d}"
        assert signed_with_the_real_key(made.pdf)
        assert "EXAMPLE" not in pdf_pages(made.pdf)[0]

    def check_untouched(self, *pdfs):
        assert self._read_settings() == self._settings
        assert not any(map(signed_with_the_real_key, pdfs))
        with Database() as database, database.reading() as connection:
            assert len(issuing.issued(connection)) == self.issued
