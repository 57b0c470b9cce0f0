"""The screens other than forms, in a terminal of 80×24."""

import shutil
from datetime import UTC, datetime, timedelta

import pytest
from pypdfium2 import PdfDocument

from driving import driving
from fieldlog import InputError, Logbook, settings
from fieldlog.records.labels import Label
from fieldlog.tui.app import screen_at
from fieldlog.tui.host import Route
from fieldlog.tui.page import Page
from ships import concede
from yard import TANK


def ago(**span):
    return datetime.now(UTC) - timedelta(**span)


async def test_with_no_file_a_new_ship_is_started_and_then_offered_as_recent(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with driving(None) as user:
        await user.sees("A new ship", "The demo")
        await user.keys("enter")
        await user.sees("Hull number")
        await user.type("H/9", "frp", "tokyo")
        await user.keys("ctrl+s")
        await user.sees("Set the ship up", "Material lot")
        await user.keys("escape")
        await user.sees("May we work now?", "Not ready for delivery")
    assert settings.recent() == [tmp_path.resolve() / "H_9.fieldlog"]
    async with driving(None) as user:
        await user.sees("Recent logbooks", "H_9.fieldlog")


async def test_home_wants_a_new_reading_once_the_last_is_four_hours_old(bulker):
    bulker.add("climate", at=ago(hours=4, minutes=1), space=TANK, air_temp=20, rh=50, steel_temp=20)
    async with driving(bulker.path) as user:
        await user.sees("? OPEN", "Take a new reading")


async def test_home_shows_closing_windows_and_lapsing_calibrations(bulker):
    bulker.add("coat", at=ago(hours=157, minutes=30), space=TANK, type="full", number=1, tool="spray")
    bulker.add("instrument", name="Gauge 1", calibrated_until=ago(days=-10).date())
    async with driving(bulker.path) as user:
        await user.sees("coat 2 must go on within 10 h", "Gauge 1: valid until")


async def test_home_shows_each_bay_with_its_trend_and_the_pot_life_left(boat):
    for minutes, air in ((90, 15), (10, 19)):
        boat.add("shop", at=ago(minutes=minutes), place="Bay 1", air_temp=air, rh=70)
    boat.add("mix", at=ago(minutes=5), code="M1", resin="RES-1", resin_kg=5, hardener_g=60)
    async with driving(boat.path) as user:
        await user.sees("Bay 1 Work may go on.", "↗", "of pot life left")


async def test_a_blocker_opens_the_form_that_supplies_it(bulker):
    async with driving(bulker.path) as user:
        await user.tap("Documents (")
        await user.sees("File:")
        await user.keys("enter")
        await user.sees("Category")
        assert user.app.screen.values()["category"] == "inspection-agreement"


async def test_a_cell_of_the_tank_board_opens_its_requirements_their_evidence_and_the_form_that_is_due(bulker):
    bulker.add("salt", space=TANK, stage="secondary", nacl=62)
    async with driving(bulker.path) as user:
        await user.keys("t")
        await user.sees("Tank board", "× FAIL", "due")
        await user.keys("right", "right", "enter")
        await user.sees("× FAILED Salt test before painting", "62 mg/m²")
        await user.keys("escape")
        await user.sees("Tank board")
        await user.keys("right", "enter")
        await user.tap("Log stripe coat 1.")
        await user.sees("Save")
        assert user.app.screen.values() == {"space": TANK, "type": "stripe", "number": "1"}


async def test_the_board_has_rows_for_joints_and_repairs(bulker):
    bulker.add("space", name="FPT", use="ballast", system="Epoxy 320", area=90, blocks="B1, B2")
    bulker.add("surface", space="FPT", block="B2", stage="erection", method="power-tool", area=1)
    async with driving(bulker.path) as user:
        await user.keys("t")
        await user.sees("└ repair 1")
        await user.tap("joints")
        await user.sees("MISSING Erection joints")


async def test_one_tap_finishes_a_job_and_no_report_calls_that_a_correction(bulker, run, tmp_path):
    bulker.add("climate", at=ago(hours=2), space=TANK, air_temp=20, rh=50, steel_temp=20)
    bulker.add("coat", at=ago(hours=1), space=TANK, type="touch-up")
    async with driving(bulker.path) as user:
        await user.tap("begun 60 min ago")
        await user.until(lambda: "Under way" not in user.text)
    assert ago(minutes=5) < bulker.entries("coat")[0].fields["until"] <= ago()
    run("export", bulker.path, "daily-log", "-o", tmp_path / "log.pdf")
    text = "".join(page.get_textpage().get_text_bounded() for page in PdfDocument(tmp_path / "log.pdf"))
    assert ("touch up" in text, "Completed" in text, "Corrected" in text) == (True, False, False)


async def test_a_waiting_time_is_rounded_up(bulker):
    bulker.add("coat", at=ago(hours=1), until=ago(minutes=1), space=TANK, type="full", number=1)
    async with driving(bulker.path) as user:
        await user.sees("coat 2 may go on in 10 h")


async def test_home_heeds_a_blocks_bad_reading_beside_the_spaces_later_good_one(bulker):
    bulker.add("climate", at=ago(hours=1), space=TANK, block="B1", air_temp=20, rh=90, steel_temp=30)
    bulker.add("climate", space=TANK, air_temp=20, rh=50, steel_temp=20)
    async with driving(bulker.path) as user:
        await user.sees("WBT 1 / B1 Do not start. Humidity 90", "WBT 1 Do not start.")


async def test_a_form_says_what_the_cell_will_still_owe(bulker):
    async with driving(bulker.path) as user:
        user.app.open_form("surface", {"space": TANK, "stage": "secondary", "method": "check", "oil": "no"})
        await user.sees("Still owed: WBT 1: Log the blasting")


async def test_a_label_scanned_at_home_traces_its_lot(boat):
    boat.add("mix", code="M1", resin="RES-1", resin_kg=5, hardener_g=60)
    boat.add("layup", part="Transom", place="Bay 1", mixes="M1")
    async with driving(boat.path) as user:
        await user.sees("May we work now?")
        user.scan(Label("lot", "RES-1").code(boat.ship))
        await user.sees("Trace: RES-1", "Part: Transom")


async def test_the_survey_screen_prints_an_attendance_request(boat):
    boat.add("attendance", at=ago(days=-3), point="moulding", result="planned")
    async with driving(boat.path) as user:
        await user.keys("s")
        await user.sees("Planned (1)", "Outstanding (6)", "Attended (0)")
        await user.keys("r")
        await user.sees("Write it to:")
        await user.keys("enter")
        await user.sees("Wrote")
    assert next(boat.path.parent.glob("*request*.pdf")).read_bytes().startswith(b"%PDF")


async def menu(user, choice):
    await user.keys("m")
    await user.sees("Type to narrow")
    await user.type(choice)


async def test_an_import_asks_what_it_cannot_tell_and_previews_before_saving(boat, tmp_path):
    (source := tmp_path / "log.csv").write_text(
        "Time,Temp °C,RH %\n03/04/2025 09:00,14,70\n03/04/2025 10:00,16,70\n", "utf-8"
    )
    async with driving(boat.path) as user:
        await menu(user, "Import")
        await user.sees("Type a path")
        user.paste(str(source))
        await user.keys("enter")
        await user.tap("Shop climate")
        await user.sees("No column was found for place")
        await user.tap("Place: —")
        await user.tap("One value for all rows")
        await user.sees("Type a name")
        await user.type("Bay 1")
        await user.tap("day, month, year")
        await user.sees("New entries: 2.", "PASS 1", "FAIL 1")
        assert not boat.entries("shop")
        await user.keys("k", "ctrl+s")
        await user.sees("Attachment: log.csv")
    assert [f"{each.at:%m-%d %H}" for each in boat.entries("shop")] == ["04-03 09", "04-03 10"]


async def test_a_copy_is_merged_and_its_conflict_resolved(boat, tmp_path):
    entry = boat.add("shop", place="Bay 1", air_temp=14, rh=70)
    with Logbook.open(copy := shutil.copy(boat.path, tmp_path / "b.fieldlog"), by="B") as other:
        other.correct(entry.id, reason="typo", air_temp=17)
    boat.correct(entry.id, reason="typo", air_temp=16)
    async with driving(boat.path) as user:
        await menu(user, "Copies")
        await user.tap("Merge another")
        await user.sees("Type a path")
        user.paste(str(copy))
        await user.keys("enter")
        await user.sees("Entries received: 1.", "Conflicts to resolve: 1.")
        await user.keys("enter")
        await user.tap("17 °C")
        await user.sees("Keep this version")
        await user.keys("k")
        await user.tap("Typing error")
        await user.until(lambda: [each.fields["air_temp"] for each in boat.entries("shop")] == [17])


async def test_an_inspection_is_signed_with_a_new_key(bulker):
    entry = bulker.add("inspection", space=TANK, stage="final", result="accepted")
    async with driving(bulker.path) as user:
        user.app.open_entry(entry.id)
        await user.tap("s Sign")
        await user.sees("What your signature states")
        await user.keys("enter")
        for prompt in ("Choose a passphrase", "Once more"):
            await user.sees(prompt)
            await user.type("long enough")
        await user.sees("✓ PASS", "signed the inspection record of WBT 1")
    assert bulker.entries("signature")[0].fields["covers"] == (entry.id,)


async def test_a_blocker_that_wants_a_correction_leads_to_the_entry_or_to_a_nonconformity(bulker):
    bulker.add("coat", space=TANK, type="stripe", number=1, tool="brush")
    async with driving(bulker.path, size=(80, 40)) as user:
        await user.tap(f"{TANK} (")
        await user.tap("Complete stripe coat 1")
        await user.tap("no longer be had")
        await user.sees("Save")
        assert user.app.screen.values()["requirement"] == "coats"
        await user.keys("escape")
        await user.tap("Complete stripe coat 1")
        await user.tap("Put it in the logbook")
        await user.sees("Correct: Coat")
        user.app.screen.put("batch", "B-7")
        await user.keys("ctrl+s")  # it only fills a field, so no reason is asked
        await user.until(lambda: bulker.entries("coat")[0].fields.get("batch") == "B-7")


async def test_work_goes_on_while_a_report_is_made(boat):
    async with driving(boat.path) as user:
        await user.keys("x")
        await user.tap("Construction record")
        await user.sees("Write it to:")
        await user.keys("enter")
        await user.until(lambda: user.app.screen.query("WorkProgress"))
        await user.pilot.press("escape")
        await user.sees("May we work now?")
        await user.sees("Wrote")
    assert (boat.path.parent / "F-3-construction.pdf").exists()


async def test_a_files_escape_codes_are_not_drawn(boat):
    async with driving(boat.path) as user:
        user.app.refuse(InputError("Column \x1b[2J\x9bx"))
        await user.sees("Column [2Jx")


async def test_a_warn_cell_says_why_and_a_retest_stays_on_offer(bulker):
    concede(bulker, entry=bulker.add("salt", space=TANK, stage="secondary", nacl=62).id)
    async with driving(bulker.path) as user:
        await user.keys("t")
        await user.sees("Tank board")
        await user.keys("right", "right", "enter")
        await user.tap("Accepted through nonconformity NCR-001")
        await user.sees("r Retest")


async def test_home_gives_a_failure_in_full_and_says_when_a_trend_will_stop_work(bulker):
    bulker.add("salt", space=TANK, stage="secondary", nacl=62)
    for minutes, rh in ((60, 70), (0, 76)):
        bulker.add("climate", at=ago(minutes=minutes), space=TANK, air_temp=20, rh=rh, steel_temp=30)
    due = (ago(minutes=-90) + timedelta(hours=9)).replace(second=0)  # 9 % more, at 6 % an hour
    async with driving(bulker.path) as user:
        await user.sees("Failed", "[PSPC table 1 2.2", "the humidity reaches 85 % at about")
        assert any(f"{due + timedelta(minutes=n):%H:%M}" in user.text for n in (-1, 0))


async def test_entries_are_filtered_by_verdict_and_by_correction(bulker):
    bulker.add("salt", space=TANK, stage="secondary", nacl=62)
    bulker.correct(bulker.add("salt", space=TANK, stage="secondary", nacl=7).id, reason="typo", nacl=8)
    async with driving(bulker.path) as user:
        await user.keys("e", "f4")
        await user.tap("FAIL")
        await user.until(lambda: "62 mg" in user.text and "8 mg" not in user.text)
        await user.keys("f8", "f3")
        await user.tap("Corrections and voidings")
        await user.until(lambda: "8 mg" in user.text and "62 mg" not in user.text)


@pytest.mark.parametrize("route", Route)
def test_every_route_leads_to_a_screen(route):
    assert issubclass(screen_at(route), Page)


async def test_damp_steel_outside_pspc_is_no_leave_to_paint(bulker):
    bulker.add("space", name="Hold", use="hold")
    bulker.add("climate", space="Hold", air_temp=20, rh=88, steel_temp=10)
    async with driving(bulker.path) as user:
        await user.sees("Painting is not advised.", "Humidity 88", "Dew point")


async def test_home_says_not_ready_though_failures_fill_the_screen(bulker):
    for n in range(8):
        bulker.add("dft", space=TANK, block=f"B{n}", readings=[200])
    async with driving(bulker.path) as user:
        await user.sees("Failed", "Not ready for delivery: 8 failed")
