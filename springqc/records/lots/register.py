"""The rows of the lots, by name."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.records.names import key, loose, spelling
from springqc.records.schema import lots

Row = sa.Row[*tuple[Any, ...]]

_ALIKE = sa.select(lots).where(lots.c.part_loose == sa.bindparam("part"), lots.c.lot_loose == sa.bindparam("lot"))


def alike(connection: Connection, part: str, lot: str) -> list[Row]:
    """Every supplier's lots whose part and number have these letters and digits."""
    return sorted(connection.execute(_ALIKE, {"part": loose(part), "lot": loose(lot)}), key=lambda row: row.id)


def of_number(connection: Connection, part: str, lot: str, supplier: str | None = None) -> list[Row]:
    """Every supplier's lot of this number.

    Format 1 took composed and decomposed letters for different names. Its lots stay apart, by the very spelling.
    """
    rows = [row for row in alike(connection, part, lot) if (row.part_key, row.lot_key) == (key(part), key(lot))]

    def misspelt(row: Row) -> list[bool]:
        return [spelling(a) != spelling(b) for a, b in ((row.lot, lot), (row.part, part), (row.supplier, supplier))]

    nearest: dict[str, Row] = {}
    for row in sorted(rows, key=misspelt):
        nearest.setdefault(row.supplier_key, row)
    return list(nearest.values())


def counts(row: Row) -> bool:
    """A lot whose inspections were all mistakes has no say in what is recorded next."""
    return row.inspection is not None or row.state != "open"


def own(connection: Connection, part: str, lot: str, supplier: str | None) -> Row | None:
    """The lot that readings with these names belong to."""
    rows = of_number(connection, part, lot, supplier)
    # Two suppliers may use one lot number, but leaving the supplier out must not make a new lot of an old one.
    if other := next((row for row in rows if counts(row) and bool(row.supplier_key) != bool(key(supplier))), None):
        if other.supplier:
            fault = Message(
                "lot.has-a-supplier",
                "lot {lot} is on record with the supplier {supplier}; give the same again, or void that record",
                lot=lot,
                supplier=other.supplier,
            )
        else:
            fault = Message(
                "lot.has-no-supplier",
                "lot {lot} is on record with no supplier; give the same again, or void that record",
                lot=lot,
            )
        raise RefusedError(fault)
    return next((row for row in rows if row.supplier_key == key(supplier)), None)
