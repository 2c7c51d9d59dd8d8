"""Who may use the web page. Passwords are kept as Argon2 hashes, and tokens as SHA-256."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Literal, get_args

import sqlalchemy as sa
from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection

from springqc.base.errors import InputError, RefusedError, choices
from springqc.base.messages import Action, Message
from springqc.records.database import Database, stamp
from springqc.records.names import key, named, optional, spelling
from springqc.records.schema import accounts, tokens

StaffRole = Literal["inspector", "approver", "admin"]
Role = StaffRole | Literal["witness"]
Kind = Literal["login", "api"]

#: The works' own people. Each may do what those before it may.
ROLES: tuple[Role, ...] = get_args(StaffRole)
#: A witness is none of them, and may do nothing that they may. Nor may any of them act as a witness.
ALL_ROLES: tuple[Role, ...] = (*ROLES, "witness")
LIFETIMES: dict[Kind, timedelta] = {"login": timedelta(hours=12), "api": timedelta(days=366)}
SHORTEST_PASSWORD = 10
_HASHER = PasswordHasher()
_ALL = sa.select(accounts).order_by(accounts.c.name_key)
_HOLDER = (
    sa.select(accounts.c.name, accounts.c.role, accounts.c.organisation)
    .join_from(tokens, accounts)
    .where(
        tokens.c.sha256 == sa.bindparam("sha256"),
        tokens.c.kind == sa.bindparam("kind"),
        tokens.c.expires >= sa.bindparam("now"),
        accounts.c.active,
    )
)


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    active: bool = True
    #: The purchaser or the authority for whom a witness acts.
    organisation: str | None = None

    def may(self, role: Role) -> bool:
        if "witness" in (role, self.role):
            return role == self.role
        return ROLES.index(self.role) >= ROLES.index(role)


def listed(connection: Connection) -> list[Account]:
    return [Account(row.name, row.role, row.active, row.organisation) for row in connection.execute(_ALL)]


def witnesses(connection: Connection) -> list[Account]:
    """List the active accounts of witnesses."""
    return [account for account in listed(connection) if account.active and account.role == "witness"]


def _key_on_record(connection: Connection, name: str) -> str:
    """Format 1 kept a name's letters composed as they were typed."""
    known = list(connection.scalars(sa.select(accounts.c.name_key)))
    return spelling(name) if spelling(name) in known else next((x for x in known if key(x) == key(name)), key(name))


def set_account(
    database: Database, name: str, role: str | None = None, password: str | None = None, active: bool = True,
    organisation: str | None = None,
) -> None:  # fmt: skip
    """Add an account or change one. A new password, or disabling, ends its logins and tokens."""
    organisation = optional(organisation, Message("what.organisation", "the witness's organisation"))
    name = named(name, Message("what.account", "the account's name"), 80)
    if role is not None and role not in ALL_ROLES:
        raise InputError(
            Message(
                "account.unknown-role",
                'the role "{role}" is not known; {choices}',
                role=role,
                choices=choices(role, ALL_ROLES),
            )
        )
    if password is not None and len(password) < SHORTEST_PASSWORD:
        raise InputError(
            Message(
                "account.short-password",
                "the password is too short; use {shortest} characters or more",
                shortest=SHORTEST_PASSWORD,
            )
        )
    values: dict[str, object] = dict(
        {"active": active}
        | ({"role": role} if role else {})
        | ({"password_hash": _HASHER.hash(password)} if password else {})
    )
    with database.writing() as connection:
        own = _key_on_record(connection, name)
        before = connection.execute(_ALL.where(accounts.c.name_key == own)).first()
        if before:
            _check_stays_on_its_side(name, before.role, role)
            values["organisation"] = _organisation(before.role, organisation, before.organisation)
        elif role:
            values["organisation"] = _organisation(role, organisation, None)
        if not connection.execute(accounts.update().where(accounts.c.name_key == own).values(values)).rowcount:
            if not (role and password):
                raise InputError(
                    Message(
                        "account.incomplete", "{name} has no account; a new one needs a role and a password", name=name
                    )
                )
            connection.execute(accounts.insert().values(name_key=own, name=name, **values))
        if password or not active:
            connection.execute(tokens.delete().where(tokens.c.account == own))
        if not any(account.active and account.role == "admin" for account in listed(connection)):
            raise RefusedError(
                Message(
                    "account.no-admin",
                    "there must be an active admin, or nobody could manage the accounts; add one first",
                )
            )


def _organisation(role: str, given: str | None, before: str | None) -> str | None:
    """Give the organisation of an account. A witness needs one, and nobody else has one."""
    if role != "witness":
        if given:
            raise InputError(
                Message(
                    "account.organisation-unwanted",
                    "only a witness has an organisation; leave it out, or choose the role witness",
                )
            )
        return None
    if not (given or before):
        raise InputError(
            Message(
                "account.organisation-needed",
                "a witness needs an organisation; {remedy}",
                remedy=Action("action.give-organisation", "give --organisation", "fill in for whom the witness acts"),
            )
        )
    return given or before


def _check_stays_on_its_side(name: str, before: str, role: str | None) -> None:
    """Refuse to turn one of the works' people into a witness or back, since their names are on record as such."""
    if role and (role == "witness") != (before == "witness"):
        raise RefusedError(
            Message(
                "account.changes-sides",
                "{name} has the role {role}, and an account cannot change between a witness's and one of the works'; "
                "add an account under another name",
                name=name,
                role=before,
            )
        )


@cache
def _decoy() -> str:
    return _HASHER.hash(secrets.token_hex())


def password_fits(database: Database, name: str, password: str) -> bool:
    with database.reading() as connection:
        stored = connection.scalar(
            sa.select(accounts.c.password_hash).where(
                accounts.c.name_key == _key_on_record(connection, name), accounts.c.active
            )
        )
    try:
        # An unknown name takes as long as a wrong password.
        return _HASHER.verify(stored or _decoy(), password)
    except VerificationError:
        return False


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def new_token(database: Database, name: str, kind: Kind) -> str:
    """An account has one API token, which a new one replaces."""
    token = secrets.token_urlsafe(32)
    with database.writing() as connection:
        if not any(key(account.name) == key(name) and account.active for account in listed(connection)):
            raise InputError(Message("account.not-active", "{name} has no active account; add one first", name=name))
        own = _key_on_record(connection, name)
        connection.execute(tokens.delete().where(tokens.c.expires < stamp()))
        if kind == "api":
            connection.execute(tokens.delete().where(tokens.c.account == own, tokens.c.kind == kind))
        connection.execute(
            tokens.insert().values(
                sha256=_hashed(token), account=own, kind=kind, expires=stamp(datetime.now(UTC) + LIFETIMES[kind])
            )
        )
    return token


def holder(connection: Connection, token: str, kind: Kind) -> Account | None:
    row = connection.execute(_HOLDER, {"sha256": _hashed(token), "kind": kind, "now": stamp()}).first()
    return Account(row.name, row.role, organisation=row.organisation) if row else None


def end_token(database: Database, token: str) -> None:
    with database.writing() as connection:
        connection.execute(tokens.delete().where(tokens.c.sha256 == _hashed(token)))
