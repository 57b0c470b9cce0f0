"""The command line: exit statuses, JSON, and plain refusals."""

import json
import os
import subprocess
import sys

import pytest

from fieldlog.cli.common import app

SHOP = ("shop", "place=Bay 1", "air_temp=14,5", "rh=65")


@pytest.fixture(autouse=True)
def writer(own_settings, monkeypatch):
    monkeypatch.setenv("FIELDLOG_USER", "Supervisor A")


def data(run, *arguments):
    return json.loads(run(*arguments, "--json")[1])


def test_a_failing_reading_is_saved_with_status_0(run, boat):
    status, out, _error = run("add", boat.path, *SHOP)
    assert (status, "× FAIL" in out, "5.1.7-1" in out) == (0, True, True)
    assert run("status", boat.path)[0] == 1


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("add", "shop", "place=A", "air_temp=warm"), "air_temp: expected a number"),
        (("add", "shpo"), "Nearest: shop"),
        (("add", "shop", "place"), "field=value"),
        (("add", "shop", "rh=1", "rh=2"), "twice"),
        (("add", "pack"), "cannot be added"),
        (("init", "hull=1", "material=frp", "timezone=UTC"), "already exists"),
        (("show", "abcdef"), "holds no entry"),
        (("void", "ship"), "reason"),
        (("trace", "RES-2"), "RES-1"),
        (("import", "absent.csv", "--kind", "shop"), "no file"),
        (("verify", "--fingerprint", "xyz"), "hex digits"),
        (("export", "daily-log", "--day", "03/04"), "expected a date"),
        (("sync", "mysql://x"), "postgresql://"),
    ],
)
def test_a_refusal_is_status_2_with_its_cause_and_nothing_written(run, boat, arguments, said):
    before = boat.path.read_bytes()
    status, out, error = run(arguments[0], boat.path, *arguments[1:])
    assert (status, out) == (2, "")
    assert said in error
    assert boat.path.read_bytes() == before


def test_an_entrys_life_in_json(run, boat):
    added = data(run, "add", boat.path, *SHOP)
    assert (added["fields"]["air_temp"], added["findings"][0]["verdict"]) == (14.5, "fail")
    corrected = data(run, "correct", boat.path, added["id"][:8], "air_temp=15.4", "--reason", "typo")
    assert [each["id"] for each in data(run, "list", boat.path, "shop")] == [corrected["id"]]
    data(run, "void", boat.path, corrected["id"], "reason=twice")
    assert [each["reason"] for each in data(run, "show", boat.path, added["id"])["history"]] == [None, "typo", "twice"]
    assert data(run, "verify", boat.path)["intact"]
    assert not data(run, "status", boat.path)["ready"]


def test_the_planner_weighs_out_a_batch(run, boat):
    planned = data(run, "plan", boat.path, "plies=M450 R600", "area=10", "hardener=1", "loss=10")
    assert (planned["resin_kg"], round(planned["hardener_g"], -1)) == (18.15, 180)  # (4.5 × 7/3 + 6) × 1.1


def test_hundreds_of_blockers_are_grouped_and_cut_short(run, bulker):
    bulker.add("space", name="FPT", use="ballast", system="Epoxy 320", area=900, blocks=[f"B{n}" for n in range(40)])
    short, whole = (run("status", bulker.path, *more)[1] for more in ((), ("--all",)))
    assert "FPT (361)" in short  # nine for each block, and the joints
    assert len(short.splitlines()) < 60 < 360 < len(whole.splitlines())


def test_why_gives_a_subjects_requirements_with_their_evidence_and_its_faults(run, bulker):
    bulker.add("space", name="FPT", use="ballast", system="Epoxy 320", area=90, blocks="B1, B2")
    salt = bulker.add("salt", space="FPT", block="B1", stage="secondary", nacl=51)
    status, out, _error = run("why", bulker.path, "fpt/b1")
    assert (status, "× FAILED  Salt test before painting" in out, out.count(salt.short), "B2" in out) == (
        0,
        True,
        2,
        False,
    )
    found = data(run, "why", bulker.path, "salt")
    states = [(each["subject"], each["state"], each["evidence"]) for each in found["requirements"]]
    assert states == [("FPT / B1", "failed", [salt.id]), ("FPT / B2", "missing", []), ("WBT 1", "missing", [])]
    assert (found["ready"], [each["entry_id"] for each in found["faults"]]) == (False, [salt.id])
    assert {each["level"] for each in data(run, "why", bulker.path, "ship")["requirements"]} == {"ship"}
    status, _out, error = run("why", bulker.path, "FTP")
    assert (status, "Nearest: FPT" in error) == (2, True)


def test_add_says_what_the_entrys_cell_still_owes(run, bulker):
    out = run("add", bulker.path, "coat", "space=WBT 1", "type=stripe", "number=1", "area=5", "ventilation=yes")[1]
    assert "Still owed: WBT 1: Complete stripe coat 1" in out
    assert "with: Until, Batch." in out


def test_verify_exits_with_1_on_damage(run, boat):
    boat.path.write_bytes(boat.path.read_bytes().replace(b'"certificate":"TA-1"', b'"certificate":"TA-2"'))
    status, out, _error = run("verify", boat.path)
    assert (status, boat.entries("lot")[0].id in out) == (1, True)


def test_the_writer_is_remembered(run, boat, monkeypatch):
    monkeypatch.delenv("FIELDLOG_USER")
    assert run("add", boat.path, *SHOP)[0] == 2
    run("add", boat.path, *SHOP, "--by", "B")
    assert data(run, "add", boat.path, *SHOP)["writer"] == "B"


def test_the_language_follows_the_locale_unless_it_is_given(run, boat, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "ja_JP")
    assert "不合格" in run("add", boat.path, *SHOP)[1]
    assert "FAIL" in run("add", boat.path, *SHOP, "--lang", "en")[1]


@pytest.mark.parametrize("command", [each.name for each in app.registered_commands])
def test_every_command_has_help(run, command):
    status, out, _error = run(command, "--help")
    assert (status, f"fieldlog {command}" in out) == (0, True)


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, env=os.environ | environment, check=True
    )


def test_help_loads_nothing_heavy():
    loaded = {
        line.split()[-1] for line in python("-X", "importtime", "-m", "fieldlog", "--help").stderr.decode().splitlines()
    }
    assert "typer" in loaded
    assert not loaded & {"pandas", "textual", "typst", "alembic", "sqlalchemy"}


def test_nothing_depends_on_a_utf_8_locale(boat, tmp_path):
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    strict = ("-X", "warn_default_encoding", "-W", "error::EncodingWarning:fieldlog", "-m", "fieldlog", "--lang", "ja")
    assert "不合格" in python(*strict, "add", boat.path, *SHOP, **plain).stdout.decode("utf-8")
    python(*strict, "export", boat.path, "construction", "-o", tmp_path / "a.pdf", **plain)
    assert (tmp_path / "a.pdf").stat().st_size


def test_attachments_of_one_name_are_all_saved_into_a_new_folder(boat, run, tmp_path):
    entry = boat.add("ncr", description="x", attachments=[("a.jpg", b"one"), ("a.jpg", b"two")])
    assert run("show", boat.path, entry.id, "--save", folder := tmp_path / "new" / "photos")[0] == 0
    assert {each.name: each.read_bytes() for each in folder.iterdir()} == {"a.jpg": b"one", "a-2.jpg": b"two"}


@pytest.mark.parametrize("row", ["20,60,1", "\x1b[2J\x9b,60,1"])
def test_a_files_escape_codes_are_not_printed(boat, run, tmp_path, row):
    (path := tmp_path / "log.csv").write_text(f"at,place,air_temp,rh,\x1b]0;x\n2025-03-03 09:00,Bay,{row}\n", "utf-8")
    said = "".join(run("import", boat.path, path, "--kind=shop", "--by=A")[1:])
    assert ("\ufffd" in said, {"\x1b", "\x9b"} & set(said)) == (True, set())


def test_a_parts_group_has_its_failed_lay_ups_and_a_bucket_is_traced_by_its_number(run, boat):
    boat.add("lot", code="R", material="resin", certificate="TA")
    boat.add("shop", place="Bay 1", air_temp=10, rh=65)
    bucket = boat.add("mix", resin="R", resin_kg=5, hardener_g=50)
    layup = boat.add("layup", part="Hull", place="Bay 1", mixes=bucket.fields["code"])
    assert layup.id in [each["entry_id"] for each in data(run, "status", boat.path, "--group", "hull")["blockers"]]
    assert [each["id"] for each in data(run, "trace", boat.path, "B1")] == [layup.id]


def test_verify_says_when_a_delivery_signature_is_out_of_date(run, boat, monkeypatch):
    monkeypatch.setenv("FIELDLOG_PASSPHRASE", "long enough")
    run("sign", boat.path, "delivery")
    assert "Out of date" not in run("verify", boat.path)[1]
    run("add", boat.path, *SHOP)
    status, out, _error = run("verify", boat.path)
    assert (status, "Out of date" in out) == (0, True)


def test_the_hull_number_is_no_group_that_nothing_blocks(run, boat):
    assert run("status", boat.path, "--group", boat.ship.fields["hull"])[0] == 2
