"""Signing with a passphrase-protected Ed25519 key, and telling when what was signed has since been amended."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fieldlog.errors import InputError
from fieldlog.files import whole_file
from fieldlog.i18n import N_, _
from fieldlog.logbook.intake import Intake, Pending
from fieldlog.logbook.shelf import Shelf
from fieldlog.records import AnyEntry
from fieldlog.records.housekeeping import Signature
from fieldlog.rules.signatures import statement
from fieldlog.store import queries
from fieldlog.store.lines import parse

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

SHORTEST_PASSPHRASE = 8
MEANINGS = {
    "daily-log": N_("I made or checked these entries, and they are a true record."),
    "inspection": N_("I made this inspection, and this is its result."),
    "delivery": N_("I have reviewed this logbook as it stands, for delivery."),
}


def _secret(passphrase: str) -> bytes:
    return passphrase.encode("utf-8", "replace")


def new_key(path: Path, passphrase: str) -> None:
    from cryptography.hazmat.primitives import serialization as pem
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

    if len(passphrase) < SHORTEST_PASSPHRASE:
        raise InputError(fields={"passphrase": _("needs at least {count} characters", count=SHORTEST_PASSPHRASE)})
    lock = pem.BestAvailableEncryption(_secret(passphrase))
    with whole_file(path, overwrite=False) as scratch:
        scratch.chmod(0o600)
        scratch.write_bytes(Ed25519PrivateKey.generate().private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, lock))


def load_key(path: Path, passphrase: str) -> "Ed25519PrivateKey":
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
    from cryptography.hazmat.primitives.serialization import load_pem_private_key

    try:
        key = load_pem_private_key(path.read_bytes(), _secret(passphrase))
    except OSError as error:
        raise InputError(_("Cannot read {path}: {cause}", path=path, cause=error.strerror)) from None
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise InputError(fields={"passphrase": _("is wrong, or {name} is no protected Ed25519 key", name=path.name)})
    return key


def signature(
    intake: Intake, key: "Ed25519PrivateKey", scope: str, meaning: str | None, covers: Sequence[str]
) -> Pending:
    typed = {
        "scope": scope,
        "meaning": meaning or _(MEANINGS[scope]),
        "covers": sorted(covers),
        "public_key": key.public_key().public_bytes_raw().hex(),
    }
    unsigned = intake.read(Signature, {**typed, "signature": "-"}).record
    assert isinstance(unsigned, Signature)
    signed = key.sign(statement(unsigned, intake.ledger.ship_entry.origin))
    return intake.read(Signature, {**typed, "signature": signed.hex()})


def amended_since(shelf: Shelf, record: Signature) -> list[AnyEntry]:
    """The corrections and voidings of what the signature covers, which the signer did not see."""
    covered = set(record.covers)
    if record.scope == "delivery":  # it covers the heads, and through them all that came before
        for page in reversed(list(queries.in_arrival_order(shelf.store, shelf.mark))):
            for row in reversed(page):
                if row.id in covered:
                    covered.update(parse(row.id, row.body).parents)
    amendments = shelf.decoded(queries.amendments(shelf.store, shelf.mark))
    return [each for each in amendments if each.id not in covered and not covered.isdisjoint(each.amends)]
