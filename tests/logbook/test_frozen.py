"""Logbooks that released formats wrote. Each must open whole in every later release."""

import hashlib
import json
import shutil

import pytest

from fieldlog import Logbook
from fieldlog.rules.pack import shipped_files, shipped_pack
from fieldlog.store.file import FORMAT
from yard import FROZEN, sql

# Wrong results that a release wrote, by the entry's id. This CSR-B item passed on a ship of no stated type.
CORRECTED = {"203bbfb47233996d9275bd594014725674fffeccc99479bab7546446f49f0080": {"built.weld-taper": "open"}}


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_it_opens_whole_verifies_and_gives_the_same_findings(number, tmp_path, run):
    written = json.loads((FROZEN / f"format-{number}.json").read_text("utf-8"))
    path = shutil.copy(FROZEN / f"format-{number}.fieldlog", tmp_path)
    bodies = {entry_id: json.loads(body) for entry_id, body in sql(path, "SELECT id, body FROM entry")}
    with Logbook.open(path, by="A") as book:
        assert book.verify(written["fingerprint"]).problems == []
        expected = {each: found | CORRECTED.get(each, {}) for each, found in written["findings"].items()}
        assert {each: {f.rule: f.verdict for f in book.findings(each)} for each in bodies} == expected
        for entry_id, body in bodies.items():
            entry = book.get(entry_id)
            assert body["fields"].items() <= entry.record.dump().items()
            assert entry.record.topic(entry.links or {}) == body.get("topic", "")
            assert all(hashlib.sha256(book.attachment(each)).hexdigest() == each.sha256 for each in entry.attachments)
        book.add("ncr", description="It can still be written to.")
    for report in ("ctf", "construction"):
        assert run("export", path, report, "-o", tmp_path / "out.pdf")[0] == 0


def test_a_changed_rule_pack_has_a_higher_version(tmp_path):
    with Logbook.open(shutil.copy(FROZEN / f"format-{FORMAT}.fieldlog", tmp_path)) as book:
        pack = book.entries("pack")[-1]
        files = {each.name: book.attachment(each) for each in pack.attachments}
    assert shipped_pack().version > pack.fields["version"] or shipped_files() == files
