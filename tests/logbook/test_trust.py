"""Verifying and signing."""

import hashlib
import json

import pytest

from fieldlog import InputError, Logbook
from fieldlog.logbook.writing.signing import amended_since, new_key, uncovered
from yard import TANK, sql, verdict

SALT = {"space": TANK, "stage": "secondary"}


def unguarded(book):
    """A copy without its triggers, as someone with an SQLite editor would have it."""
    path = book.backup()
    for (name,) in sql(path, "SELECT name FROM sqlite_master WHERE type = 'trigger'"):
        sql(path, f"DROP TRIGGER {name}")
    return path


def problems(path, fingerprint=None):
    with Logbook.open(path) as book:
        return "\n".join(book.verify(fingerprint).problems)


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("UPDATE entry SET body = replace(body, '\"60\"', '\"40\"') WHERE id = '{id}'", "altered"),
        ("UPDATE entry SET topic = 'elsewhere' WHERE id = '{id}'", "altered"),
        ("DELETE FROM entry WHERE id = '{id}'", "removed"),
        ("INSERT INTO amendment VALUES ('{id}', 1)", "wrongly marked"),
        ("UPDATE attachment SET content = x'00' WHERE sha256 = '{photo}'", "altered"),
        ("DELETE FROM attachment WHERE sha256 = '{photo}'", "removed"),
    ],
)
def test_tampering_is_found_and_named_and_the_copy_is_not_merged(bulker, photo, statement, said):
    entry = bulker.add("salt", nacl=60, attachments=[photo], **SALT)
    bulker.add("salt", nacl=5, **SALT)
    path = unguarded(bulker)
    assert not problems(path)
    sql(path, statement.format(id=entry.id, photo=entry.attachments[0].sha256))
    assert entry.id in problems(path)
    assert said in problems(path)
    with pytest.raises(InputError, match="damaged"):
        bulker.merge(path)


def test_a_removed_tail_is_caught_by_the_reports_fingerprint(bulker):
    kept, last = bulker.add("salt", nacl=5, **SALT), bulker.add("salt", nacl=60, **SALT)
    printed, path = bulker.fingerprint, unguarded(bulker)
    sql(path, f"DELETE FROM entry WHERE id = '{last.id}'")
    assert last.id in problems(path)
    sql(path, f"UPDATE head SET id = '{kept.id}'")
    assert not problems(path)
    assert "not in this logbook" in problems(path, printed)
    bulker.add("salt", nacl=5, **SALT)
    assert bulker.verify(printed).intact


@pytest.fixture
def key(tmp_path):
    new_key(path := tmp_path / "a.pem", "long enough")
    return {"key": path, "passphrase": "long enough"}


def test_a_signature_shows_what_was_corrected_after_it(bulker, key):
    entry = bulker.add("salt", nacl=5, **SALT)
    signed = [bulker.sign(scope, **key) for scope in ("daily-log", "delivery")]
    assert [verdict(bulker, each, "signature.genuine") for each in signed] == ["pass", "pass"]
    assert [amended_since(bulker.repository(), each.record) for each in signed] == [[], []]
    later = bulker.correct(entry.id, reason="typo", nacl=6)
    assert [amended_since(bulker.repository(), each.record) for each in signed] == [[later], [later]]


def test_a_signature_counts_what_it_does_not_cover_within_its_scope(bulker, key, run):
    bulker.add("space", name="FPT", use="ballast")
    bulker.add("salt", nacl=5, at="2025-03-03 09:00", **SALT)
    with Logbook.open(bulker.backup(), by="B") as tablet:  # written before the signing, and merged after it
        within = tablet.add("salt", nacl=60, at="2025-03-03 08:00", **SALT)
        tablet.add("salt", nacl=5, at="2025-03-04 08:00", **SALT)
        tablet.add("salt", nacl=5, at="2025-03-03 08:00", **SALT | {"space": "FPT"})
    day, delivery = bulker.sign("daily-log", day="2025-03-03", space=TANK, **key), bulker.sign("delivery", **key)
    bulker.sign("delivery", **key)  # the surveyor's takes nothing from the yard's
    assert "covers every entry" in run("show", bulker.path, delivery.id)[1]
    bulker.merge(tablet.path)
    assert uncovered(bulker.repository(), day.record) == [within.id]
    assert "Out of date. Entries that it does not cover: 3." in run("show", bulker.path, delivery.id)[1]


def test_a_key_is_useless_without_its_passphrase(bulker, key):
    assert b"ENCRYPTED" in key["key"].read_bytes()
    with pytest.raises(InputError, match="passphrase"):
        bulker.sign("delivery", **key | {"passphrase": "guess"})


def test_a_signature_whose_meaning_was_changed_is_a_forgery_though_its_hash_is_right(bulker, key):
    signed, path = bulker.sign("delivery", meaning="Not accepted", **key), unguarded(bulker)
    body = sql(path, f"SELECT body FROM entry WHERE id = '{signed.id}'")[0][0].replace("Not accepted", "Accepted")
    forged = hashlib.sha256(body.encode()).hexdigest()
    sql(path, f"UPDATE entry SET id = '{forged}', body = '{body}' WHERE id = '{signed.id}'")
    sql(path, f"UPDATE head SET id = '{forged}'")
    assert json.loads(body)["fields"]["meaning"] == "Accepted"
    assert f"Signature {forged} was forged" in problems(path)


def test_every_body_is_canonical_json(bulker, photo):
    bulker.add("instrument", name="G")
    entry = bulker.add(
        "salt", nacl="0.0000001", instrument="G", note='膜 "a"\\\n\t\u2028/😀', attachments=[photo], **SALT
    )
    bulker.void(bulker.correct(entry.id, reason="x", block="B1").id, reason="y")
    for (body,) in sql(bulker.path, "SELECT body FROM entry"):
        assert body == json.dumps(json.loads(body), sort_keys=True, ensure_ascii=False, separators=(",", ":"))
