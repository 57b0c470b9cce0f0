"""Signing with a passphrase-protected Ed25519 key, and telling what a signature does not cover."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from fieldlog.errors import InputError
from fieldlog.files import whole_file
from fieldlog.i18n import N_, _
from fieldlog.logbook.reading.listing import logged
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.logbook.writing.intake import Intake, Pending
from fieldlog.records import AnyEntry, Entry, summary
from fieldlog.records.housekeeping import Signature
from fieldlog.records.times import show_time
from fieldlog.rules import Verdict
from fieldlog.rules.signatures import statement
from fieldlog.store import ancestry, queries

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

SHORTEST_PASSPHRASE = 8
_LEAST_INK = 20  # pixels across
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


def key_opened_by(paths: Sequence[Path], passphrase: str) -> Path:
    """Someone who forgot a passphrase has several keys."""
    for path in paths:
        with suppress(InputError):
            load_key(path, passphrase)
            return path
    raise InputError(_("The passphrase is wrong."))


def drawing(content: bytes) -> Upload:
    """A signature that was drawn by hand, as a small picture of its own."""
    from PIL import ImageOps

    from fieldlog import pictures

    try:
        picture = next(pictures.pages(content, 900)).convert("L")
    except Exception:  # the decoders raise all sorts
        raise InputError(fields={"drawn": _("is no picture")}) from None
    ink = picture.point(lambda grey: 255 * (grey < 128)).getbbox()
    if not ink or max(ink[2] - ink[0], ink[3] - ink[1]) < _LEAST_INK:
        raise InputError(_("Nothing was drawn. Sign again."))
    ImageOps.expand(picture.crop(ink), 8, 255).save(file := io.BytesIO(), "PNG", optimize=True)
    return Upload("signature.png", file.getvalue())


def signature(
    intake: Intake,
    key: "Ed25519PrivateKey | Upload",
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
    }
    if isinstance(key, Upload):
        return intake.read(Signature, {**typed, "drawn": True, "attachments": key})
    typed["public_key"] = key.public_key().public_bytes_raw().hex()
    unsigned = intake.read(Signature, {**typed, "signature": "-"}).record
    assert isinstance(unsigned, Signature)
    signed = key.sign(statement(unsigned, intake.ledger.ship_entry.origin))
    return intake.read(Signature, {**typed, "signature": signed.hex()})


def uncovered(repository: Repository, record: Signature) -> list[str]:
    """The entries within its scope that it does not sign. Other signatures are not counted."""
    if record.scope == "delivery":  # it covers the heads, and through them all that came before
        later = ancestry.unknown_to(repository.store, repository.mark, record.covers)
        return [entry_id for entry_id, kind in later if kind != Signature.kind]
    covered = repository.decoded(queries.by_ids(repository.store, record.covers))
    if record.scope == "inspection":
        within = [tip for each in covered for tip in repository.tips(each.origin)]
    else:  # the first release did not note the day or the zone
        days = (
            {record.day} if record.day else {each.at.astimezone(repository.ship.record.zone).date() for each in covered}
        )
        within = [each for day in days for each in logged(repository, day, record.space, record.block)]
    signed = set(record.covers)
    return [each.id for each in within if each.id not in signed]


def amended_since(repository: Repository, record: Signature, later: Sequence[str] | None = None) -> list[AnyEntry]:
    """The corrections and voidings of what the signature covers, which the signer did not see."""
    amendments = repository.decoded(queries.amendments(repository.store, repository.mark))
    if record.scope == "delivery":
        unseen = set(uncovered(repository, record) if later is None else later)
        return [each for each in amendments if each.id in unseen and not unseen.issuperset(each.amends)]
    covered = set(record.covers)
    return [each for each in amendments if each.id not in covered and not covered.isdisjoint(each.amends)]


def in_words(repository: Repository, entry: Entry[Signature]) -> str:
    record, zone = entry.record, repository.ship.record.zone
    said = {"name": record.by, "time": show_time(entry.at, zone)}
    if record.scope == "delivery":
        return _("On {time}, {name} signed the whole logbook for delivery.", **said)
    first = next(iter(repository.decoded(queries.by_ids(repository.store, record.covers[:1]))), entry)
    if record.scope == "inspection":
        return _("On {time}, {name} signed the inspection record of {what}.", what=summary(first.record, zone), **said)
    what = " / ".join(filter(None, (str(record.day or first.at.astimezone(zone).date()), record.space, record.block)))
    text = _("On {time}, {name} signed the daily log of {what}. Entries: {count}.")
    return text.format(what=what, count=len(record.covers), **said)


def coverage(repository: Repository, record: Signature) -> Iterator[tuple[Verdict, str, AnyEntry | None]]:
    """How far it still holds, each line with any entry that it speaks of."""
    if not (later := uncovered(repository, record)):
        yield Verdict.PASS, _("It covers every entry within its scope."), None
    elif record.scope == "delivery":
        yield Verdict.WARN, _("Out of date. Entries that it does not cover: {count}.", count=len(later)), None
    else:
        yield Verdict.WARN, _("Entries within its scope that it does not cover: {count}.", count=len(later)), None
    for each in amended_since(repository, record, later):
        yield Verdict.WARN, _("Amended after signing, by {id}: {reason}", id=each.short, reason=each.reason), each
