"""What a signature signs, and whether it holds."""

import hashlib
import json

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.housekeeping import Signature
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


def statement(record: Signature, ship_id: str) -> bytes:
    """The signed bytes, as docs/format.md defines them."""
    parts = ["fieldlog signature 1", ship_id, record.by, record.at.isoformat(), record.scope, record.meaning]
    return json.dumps([*parts, list(record.covers)], ensure_ascii=False, separators=(",", ":")).encode("utf-8")


def is_genuine(record: Signature, ship_id: str) -> bool:
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    try:
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(record.public_key or ""))
        key.verify(bytes.fromhex(record.signature or ""), statement(record, ship_id))
    except (InvalidSignature, ValueError):
        return False
    return True


def key_fingerprint(public_key: str) -> str:
    digest = hashlib.sha256(public_key.encode("ascii", "replace")).hexdigest()
    return "-".join(digest[start : start + 4] for start in range(0, 24, 4))


@check("signature.genuine", Signature)
def genuine(entry: Entry[Signature], rule: Rule, ledger: Ledger) -> Finding:
    record, key = entry.record, key_fingerprint(entry.record.public_key or "")
    if record.is_drawn:
        said = _("Signed by {name} by hand, on the screen.", name=record.by)
        return rule.judge(True, said) if entry.attachments else rule.lacks(record.label("signature"))
    if is_genuine(record, ledger.ship_entry.origin):
        return rule.judge(True, _("Signed by {name} with key {key}.", name=record.by, key=key), key=key)
    return rule.judge(False, _("The signature does not match what it claims to sign."), key=key)
