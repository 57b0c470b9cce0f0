"""Forms in a terminal of 80×24, by keyboard alone."""

from decimal import Decimal
from functools import partial

import pytest

from driving import driving
from fieldlog import i18n
from fieldlog.records import KINDS
from fieldlog.records.labels import Label
from fieldlog.tui.choices import choices
from fieldlog.tui.drafts import drafts_of
from fieldlog.tui.flows.mending import mend
from yard import TANK, new_boat


async def climate_check(user, *figures):
    await user.keys("c")
    await user.type(TANK, "B1", *figures)


async def test_the_verdict_and_its_clause_show_before_anything_is_saved(bulker):
    async with driving(bulker.path) as user:
        await climate_check(user, "20", "80")
        await user.keys(*"19")  # the dew point is 16.4 °C
        await user.sees("× FAIL", "16.4", "table 1")
        assert not bulker.entries("climate")
        await user.keys(*",5")
        await user.until(lambda: "FAIL" not in user.text)
        await user.keys("enter")
        await user.sees("Work may go on.")
    assert bulker.entries("climate")[0].fields["steel_temp"] == Decimal("19.5")


async def test_a_routine_check_is_three_figures_and_three_enters_with_no_figure_carried_over(bulker):
    async with driving(bulker.path) as user:
        await climate_check(user, "20", "60", "19")
        await user.sees("Work may go on.")
        await user.type("21", "86", "18")
        await user.sees("Do not start.")
        await user.keys("c")
        await user.sees("Still to give: Air temperature")
        assert user.app.screen.values() == {"space": TANK, "block": "B1"}
    second = bulker.entries("climate")[1].fields
    assert [second[name] for name in ("block", "air_temp", "rh", "steel_temp")] == ["B1", 21, 86, 18]


async def test_bad_input_is_named_and_nothing_typed_is_lost(bulker):
    async with driving(bulker.path) as user:
        await climate_check(user, "20", "120", "19")
        await user.sees("Humidity: expected 0 … 105 %")
        assert user.app.screen.values()["steel_temp"] == "19"
    assert not bulker.entries("climate")


@pytest.mark.parametrize("language", ["en", "ja"])
async def test_every_kind_has_a_form_that_asks_for_its_required_fields(bulker, language):
    i18n.set_language(language)
    async with driving(bulker.path) as user:
        for kind in (each for each in KINDS.values() if not each.internal):
            user.app.open_form(kind.kind)
            await user.sees(i18n._(kind.heading), i18n._("Discard"))
            form = user.app.screen
            assert {name for name in kind.specs() if kind.needs(name)} <= {*form.wanted(), *form.hidden}
            await user.keys("f3", "escape")


async def test_a_failure_offers_a_prefilled_nonconformity_in_one_key(bulker):
    async with driving(bulker.path) as user:
        user.app.open_form("salt", {"space": TANK, "stage": "secondary", "nacl": "62"})
        await user.sees("× FAIL")
        await user.keys("ctrl+s")
        await user.sees("Saved", "It blocks delivery.")
        await user.keys("n")
        await user.sees("Entry cited")
        await user.keys("ctrl+s")
        await user.sees("NCR-001")
    (ncr,), (salt,) = bulker.entries("ncr"), bulker.entries("salt")
    assert ncr.fields["entry"] == salt.id
    assert "62" in ncr.fields["description"]


async def test_an_entry_is_found_corrected_and_voided_with_its_history_shown(boat):
    entry = boat.add("shop", at="2025-03-03 09:00:30", place="[bold]Bay 9", air_temp=14.5, rh=65)
    async with driving(boat.path) as user:
        await user.keys("e")
        await user.keys(*"Bay")
        await user.sees("[bold]Bay 9")
        await user.keys("enter")
        await user.sees("× FAIL", "5.1.7")
        await user.keys("c")
        await user.sees("Correct:")
        user.app.screen.put("air_temp", "15.4")
        await user.keys("ctrl+s")
        await user.sees("Give the reason")
        await user.type("typo")
        await user.sees("14.5 °C → 15.4 °C", "typo")
        assert boat.entries("shop")[0].at == entry.at
        await user.keys("v")
        await user.sees("Give the reason")
        await user.type("twice")
        await user.sees("Voided.")
    assert [each.reason for each in boat.history(entry.id)] == [None, "typo", "twice"]


async def test_film_readings_are_counted_queried_undone_and_pasted(bulker):
    async with driving(bulker.path) as user:
        user.app.open_form("dft", {"space": TANK, "member": "flat", "extent": "30"})
        await user.sees("Reading 1")
        await user.type("340", "280")
        await user.sees("280 µm is below 288", "Count 2 · min 280 · mean 310", "annex 3 wants 4 more", "× FAIL")
        await user.keys("f7")
        await user.type("3520")
        await user.sees("3520 µm is unusual")
        await user.keys("f7")
        user.paste("352\r\n360\r\n371\t380\r\n400\r\n")
        await user.sees("Count 6", "annex 3 is met")
        await user.keys("ctrl+s")
        await user.sees("Saved")
    assert bulker.entries("dft")[0].fields["readings"] == (340, 352, 360, 371, 380, 400)


@pytest.mark.parametrize(("key", "extent", "readings"), [("f3", 10, (270, 340, 350)), ("f2", 270, (340, 350))])
async def test_a_gauge_that_is_ahead_of_the_header_loses_no_reading_to_it(bulker, key, extent, readings):
    async with driving(bulker.path) as user:
        user.app.open_form("dft", {"space": TANK})
        await user.sees("Member")
        user.burst("flat\r270\r340\r350\r")
        await user.sees("Count 2", "Is 270 a reading")
        await user.keys("ctrl+s", key)
        if key == "f3":
            await user.sees("Extent (m²)")
            await user.type("10")
        await user.sees(f"Extent: {extent} m²")
        await user.keys("up", "shift+tab")
        assert user.app.focused.id == "reading"
        await user.keys("ctrl+s")
        await user.sees("Saved")
    assert [bulker.entries("dft")[0].fields[name] for name in ("extent", "readings")] == [extent, readings]


async def test_what_a_picker_lacks_is_added_from_it(bulker):
    async with driving(bulker.path) as user:
        user.app.open_form("salt")
        await user.keys("f2")
        await user.keys(*"FPT")
        await user.tap("New…")
        await user.sees("Planned blocks")
        await user.keys("ctrl+s")
        await user.until(lambda: getattr(user.app.screen, "texts", None) == {"space": "FPT"})


async def test_a_day_is_picked_with_the_arrows_and_so_is_a_reason(bulker):
    person = bulker.entries("person")[0]
    async with driving(bulker.path) as user:
        user.app.open_form("person", correcting=person.id)
        await user.keys(*["down"] * 6, "f2")
        await user.sees("2099-12-31", "Mo")
        await user.keys("home", "up", "left", "enter", "ctrl+s")
        await user.sees("Give the reason")
        await user.keys("down", "down", "enter")
        await user.until(lambda: len(bulker.history(person.id)) == 2)
    new = bulker.history(person.id)[1]
    assert (str(new.fields["expires"]), new.reason) == ("2098-12-23", "Wrong zone or part")


async def test_a_half_entered_set_is_offered_again_and_saved_once_by_a_double_tap(bulker):
    async with driving(bulker.path) as user:
        user.app.open_form("dft", {"space": TANK, "member": "extra"})
        await user.sees("Reading 1")
        await user.type("340", "350")
        await user.until(lambda: [each.texts.get("readings") for each in drafts_of(bulker)] == ["340 350"])
    async with driving(bulker.path) as user:
        await user.sees("Draft from 0 min ago", "(2 readings)")
        await user.keys("enter")
        await user.sees("Reading 3")
        await user.type("360")
        form = user.app.screen
        form.do(form.submit)
        form.do(form.submit)
        await user.sees("Saved")
    assert [each.fields["readings"] for each in bulker.entries("dft")] == [(340, 350, 360)]
    assert not drafts_of(bulker)


async def test_a_scanned_label_fills_its_field_and_another_ships_is_named(boat, tmp_path):
    with new_boat(tmp_path / "other.fieldlog") as other:
        foreign = Label("lot", "RES-1").code(other.ship)
    async with driving(boat.path) as user:
        user.app.open_form("mix")
        await user.sees("Resin")
        user.scan(Label("lot", "RES-1").code(boat.ship))
        await user.until(lambda: user.app.screen.values() == {"resin": "RES-1"})
        user.scan(foreign)
        await user.sees("another ship's")


async def test_a_mix_in_the_wrong_unit_is_queried_before_it_is_saved(boat):
    async with driving(boat.path) as user:
        user.app.open_form("mix", {"code": "M1", "resin": "RES-1", "resin_kg": "5", "hardener_g": "0.05"})
        await user.sees("(kg)", "(g)")
        await user.keys("ctrl+s")
        await user.sees("Is it right?", "Save as typed")
    assert not boat.entries("mix")


async def test_japanese_text_is_taken_as_an_input_method_sends_it(boat):
    i18n.set_language("ja")
    async with driving(boat.path) as user:
        await user.keys("c")
        user.burst("第１工場\r１６．５\r７０\r")
        await user.until(lambda: boat.entries("shop"))
    assert [boat.entries("shop")[0].fields[name] for name in ("place", "air_temp")] == ["第１工場", Decimal("16.5")]


async def test_keys_that_come_faster_than_the_screen_keep_their_order(bulker):
    async with driving(bulker.path) as user:
        await climate_check(user, "20", "60", "19")
        await user.sees("Work may go on.")
        user.burst("21.5\r61\r18\r")
        await user.until(lambda: len(bulker.entries("climate")) == 2 and user.app.screen.is_free)
        await user.sees("May we work now?")
        user.burst("d" + "".join(f"{value}\r" for value in range(330, 360)))
        await user.sees("Count 30")
        assert user.app.screen.readings == [str(value) for value in range(330, 360)]
    second = bulker.entries("climate")[1].fields
    assert [second[name] for name in ("air_temp", "rh", "steel_temp")] == [Decimal("21.5"), 61, 18]


async def test_an_unreadable_reading_holds_the_set_back_and_loses_none_of_the_others(bulker):
    async with driving(bulker.path) as user:
        user.app.open_form("dft", {"space": TANK, "member": "extra"})
        await user.sees("Reading 1")
        user.paste("330\r\n250 um F1\r\n---\r\n2o0\r\n")
        user.burst("340\r")
        await user.sees("Count 3", "Not read: 2o0")
        await user.keys("ctrl+s", "f7", "f7")
        assert not bulker.entries("dft")
        await user.keys("ctrl+s")
        await user.sees("Saved", "× FAIL")
        await user.keys("r")
        await user.type("2", "360")
        await user.keys("ctrl+s")
        await user.until(lambda: len(bulker.entries("dft")) == 2)
    first, retest = (each.fields for each in bulker.entries("dft"))
    assert (first["readings"], retest["readings"], retest["replaces"]) == ((330, 250), (360,), (2,))


@pytest.mark.parametrize(("typed", "meant"), [(".5", "0.5"), ("－５", "-5"), ("-1,5", "-1.5")])
async def test_home_passes_on_the_first_character_of_a_temperature(boat, typed, meant):
    async with driving(boat.path) as user:
        await user.sees("May we work now?")
        user.burst(typed)
        await user.until(lambda: getattr(user.app.screen, "texts", {}).get("air_temp") == typed)
        user.app.screen.put("place", "Bay 1")
        await user.keys("ctrl+s")
        await user.sees("Do not start.")
    assert boat.entries("shop")[0].fields["air_temp"] == Decimal(meant)


async def test_enter_stops_at_a_remembered_field_and_the_focus_is_never_out_of_sight(boat):
    boat.note({"last inspectora part": "bottom shell"})
    async with driving(boat.path) as user:
        user.app.open_form("laminate-test")
        await user.sees("bottom shell")
        await user.type("mat", "side shell")
        assert user.app.screen.values() == {"stage": "material", "part": "side shell"}
        await user.keys("f3", *["down"] * 30)
        await user.sees(user.app.focused.caption.content)


async def test_a_block_that_was_not_planned_is_queried(bulker):
    bulker.add("block", space=TANK, block="B1")
    async with driving(bulker.path) as user:
        user.app.open_form("salt", {"space": TANK, "block": "B9", "stage": "secondary", "nacl": "5"})
        await user.sees("B9 is not a planned block")


def test_every_bay_is_offered_however_many_readings_one_has(boat):
    with boat.together():
        for place in ["Bay 2", *["Bay 1"] * 301]:
            boat.add("shop", place=place, air_temp=20)
    assert [name for name, _same in choices(boat, KINDS["layup"], "place", {})] == ["Bay 1", "Bay 2"]


async def test_a_whole_retest_begins_with_its_first_reading_and_keeps_the_gauge(bulker):
    bulker.add("instrument", name="Gauge", calibrated_until="2099-12-31")
    thin = bulker.add("dft", space=TANK, member="extra", readings=[250, 251], instrument="Gauge")
    async with driving(bulker.path) as user:
        user.app.open_entry(thin.id)
        await user.sees("r Retest")
        await user.keys("r")
        await user.sees("Replaces")
        await user.type("330", "331")
        await user.keys("ctrl+s")
        await user.sees("Saved")
    retest = bulker.entries("dft")[1].fields
    assert (retest["readings"], retest.get("replaces"), retest["instrument"]) == ((330, 331), None, "Gauge")


async def test_a_short_set_takes_the_rest_of_its_readings(bulker):
    short = bulker.add("dft", space=TANK, member="flat", extent=15, readings=[330, 331])  # one for each 5 m²
    async with driving(bulker.path) as user:
        user.app.open_entry(short.id)
        await user.tap("Add readings")
        await user.sees("Reading 3")
        await user.type("332")
        await user.keys("ctrl+s")
        await user.until(lambda: "Reading 4" not in user.text)
        await user.type("The rest")
        await user.until(lambda: bulker.entries("dft")[0].fields["readings"] == (330, 331, 332))


async def test_a_gap_in_an_entry_opens_its_correction_on_that_field(bulker):
    bulker.add("coat", space=TANK, type="full", number=1, at="2025-03-03 09:00", until="11:00", tool="spray", area=9)
    gap = next(each for each in bulker.status().blockers if each.about and "batch" in each.fields)
    async with driving(bulker.path) as user:
        user.app.screen.do(partial(mend, user.app, gap))
        await user.tap("Put it in the logbook")
        await user.sees("Correct: Coat")
        assert user.app.focused.field in gap.fields.keys() - {"space", "block"}
