"""An example's certificate never takes a real number, and the real key never signs for an example's records."""

from pathlib import Path

from springqc.base.apart import MARKER, example_folder
from springqc.base.errors import RefusedError
from springqc.base.messages import Action, Message
from springqc.records.database import Database


def check_same_works(database: Database) -> None:
    """Refuse a certificate if only one of the records and the settings is an example's."""
    records_are_an_example = database.sqlite and Path(database.name).with_name(MARKER).is_file()
    if records_are_an_example and not example_folder():
        remedy = Action("action.use-example", "write springqc --example before the command", "open the example works")
        raise RefusedError(
            Message(
                "certificate.example-records",
                "no certificate: these records are an example's, and your company does not certify them; {remedy}",
                remedy=remedy,
            )
        )
    if example_folder() and not records_are_an_example:
        remedy = Action("action.leave-example", "leave out --example or --db", "leave the example works")
        raise RefusedError(
            Message(
                "certificate.real-records",
                "no certificate: an example may not take a number from records that are not its own; {remedy}",
                remedy=remedy,
            )
        )
