"""The accounts of a works that has witnesses."""

from springqc.records import accounts

PASSWORD = "correct horse"
WITNESS = "Inspecting engineer"
ORGANISATION = "Example Rail"
AS_WITNESSED = {"approver": "QM", "type": "3.2", "witness": WITNESS, "witness_for": ORGANISATION}


def add_accounts(database):
    """Add the admin QM and the witness, and give the witness's API token."""
    accounts.set_account(database, "QM", "admin", PASSWORD)
    accounts.set_account(database, WITNESS, "witness", PASSWORD, organisation=ORGANISATION)
    return accounts.new_token(database, WITNESS, "api")
