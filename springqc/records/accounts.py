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
from springqc.base.messages import Message
from springqc.records.database import Database, stamp
from springqc.records.names import key, named, spelling
from springqc.records.schema import accounts, tokens

Role = Literal["inspector", "approver", "admin"]
Kind = Literal["login", "api"]

#: Each may do what those before it may.
ROLES: tuple[Role, ...] = get_args(Role)
LIFETIMES: dict[Kind, timedelta] = {"login": timedelta(hours=12), "api": timedelta(days=366)}
SHORTEST_PASSWORD = 10
_HASHER = PasswordHasher()
_ALL = sa.select(accounts).order_by(accounts.c.name_key)
_HOLDER = (
    sa.select(accounts.c.name, accounts.c.role)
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

    def may(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def listed(connection: Connection) -> list[Account]:
    return [Account(row.name, row.role, row.active) for row in connection.execute(_ALL)]


def _key_on_record(connection: Connection, name: str) -> str:
    """Format 1 kept a name's letters composed as they were typed."""
    known = list(connection.scalars(sa.select(accounts.c.name_key)))
    return spelling(name) if spelling(name) in known else next((x for x in known if key(x) == key(name)), key(name))


def set_account(
    database: Database, name: str, role: str | None = None, password: str | None = None, active: bool = True
) -> None:
    """Add an account or change one. A new password, or disabling, ends its logins and tokens."""
    name = named(name, Message("what.account", "the account's name"), 80)
    if role is not None and role not in ROLES:
        raise InputError(
            Message(
                "account.unknown-role",
                'the role "{role}" is not known; {choices}',
                role=role,
                choices=choices(role, ROLES),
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
    values = (
        {"active": active}
        | ({"role": role} if role else {})
        | ({"password_hash": _HASHER.hash(password)} if password else {})
    )
    with database.writing() as connection:
        own = _key_on_record(connection, name)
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
    return Account(row.name, row.role) if row else None


def end_token(database: Database, token: str) -> None:
    with database.writing() as connection:
        connection.execute(tokens.delete().where(tokens.c.sha256 == _hashed(token)))
