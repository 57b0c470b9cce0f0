"""Signing with a passphrase-protected Ed25519 key, and telling what a signature does not cover."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fieldlog.errors import InputError
from fieldlog.files import whole_file
from fieldlog.i18n import N_, _
from fieldlog.logbook.intake import Intake, Pending
from fieldlog.logbook.listing import logged
from fieldlog.logbook.shelf import Shelf
from fieldlog.records import AnyEntry
from fieldlog.records.housekeeping import Signature
from fieldlog.rules import Verdict
from fieldlog.rules.signatures import statement
from fieldlog.store import ancestry, queries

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
    intake: Intake,
    key: "Ed25519PrivateKey",
    scope: str,
    meaning: str | None,
    covers: Sequence[str],
    where: Mapping[str, object],
) -> Pending:
    typed = {
        **where,
        "scope": scope,
        "meaning": meaning or _(MEANINGS[scope]),
        "covers": sorted(covers),
        "public_key": key.public_key().public_bytes_raw().hex(),
    }
    unsigned = intake.read(Signature, {**typed, "signature": "-"}).record
    assert isinstance(unsigned, Signature)
    signed = key.sign(statement(unsigned, intake.ledger.ship_entry.origin))
    return intake.read(Signature, {**typed, "signature": signed.hex()})


def uncovered(shelf: Shelf, record: Signature) -> list[str]:
    """The entries within its scope that it does not sign. Other signatures are not counted."""
    if record.scope == "delivery":  # it covers the heads, and through them all that came before
        rows = ancestry.unknown_to(shelf.store, shelf.mark, record.covers)
        return [row.id for row in rows if row.kind != Signature.kind]
    covered = shelf.decoded(queries.by_ids(shelf.store, record.covers))
    if record.scope == "inspection":
        within = [tip for each in covered for tip in shelf.tips(each.origin)]
    else:  # the first release did not note the day or the zone
        days = {record.day} if record.day else {each.at.astimezone(shelf.ship.record.zone).date() for each in covered}
        within = [each for day in days for each in logged(shelf, day, record.space, record.block)]
    signed = set(record.covers)
    return [each.id for each in within if each.id not in signed]


def amended_since(shelf: Shelf, record: Signature, later: Sequence[str] | None = None) -> list[AnyEntry]:
    """The corrections and voidings of what the signature covers, which the signer did not see."""
    amendments = shelf.decoded(queries.amendments(shelf.store, shelf.mark))
    if record.scope == "delivery":
        unseen = set(uncovered(shelf, record) if later is None else later)
        return [each for each in amendments if each.id in unseen and not unseen.issuperset(each.amends)]
    covered = set(record.covers)
    return [each for each in amendments if each.id not in covered and not covered.isdisjoint(each.amends)]


def coverage(shelf: Shelf, record: Signature) -> Iterator[tuple[Verdict, str, AnyEntry | None]]:
    """How far it still holds, each line with any entry that it speaks of."""
    if not (later := uncovered(shelf, record)):
        yield Verdict.PASS, _("It covers every entry within its scope."), None
    elif record.scope == "delivery":
        yield Verdict.WARN, _("Out of date. Entries that it does not cover: {count}.", count=len(later)), None
    else:
        yield Verdict.WARN, _("Entries within its scope that it does not cover: {count}.", count=len(later)), None
    for each in amended_since(shelf, record, later):
        yield Verdict.WARN, _("Amended after signing, by {id}: {reason}", id=each.short, reason=each.reason), each
