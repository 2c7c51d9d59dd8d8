"""The inspection documents of EN 10204: what each one states, and how it is laid out."""

from springqc.documents.certificate.statement import FORMAT, STATEMENT_FILE, Details, Statement, digest_of

__all__ = ["FORMAT", "STATEMENT_FILE", "Details", "Statement", "digest_of"]
