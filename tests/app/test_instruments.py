"""Instruments that feed the open form, and pins on drawings."""

import asyncio
from decimal import Decimal

import pypdfium2
import pytest

from browsing import Tablet, chromium, served
from driving import driving
from fieldlog import InputError
from fieldlog.demo.samples import plan, sample_pdf
from fieldlog.instruments.ports import Port
from fieldlog.logbook.reading.pins import Place, views_of
from fieldlog.tui.browser_folder import BrowserFolder
from fieldlog.tui.host import Route
from serial_line import dew_point, film
from yard import TANK


def attached(book, line, name):
    book.add("instrument", name=name, calibrated_until="2099-12-31")
    return driving(book.path, ports=[Port(str(line.path), instrument=name)])


async def ready(user):
    await user.until(lambda: all(each.is_connected for each in user.app.instruments.listeners.values()))


async def test_a_burst_joins_the_set_wherever_the_focus_is_and_none_is_lost(bulker, line):
    async with attached(bulker, line, "Gauge") as user:
        await ready(user)
        user.app.open_form("dft", {"space": TANK, "member": "flat"})
        await user.sees("Extent")
        await asyncio.to_thread(line.send, *(film(value) for value in range(330, 390)))
        await user.sees("Count 60")
        await user.type("20")
        await user.keys("ctrl+s")
        await user.sees("Saved")
    saved = bulker.entries("dft")[0].fields
    assert [saved[name] for name in ("readings", "extent", "instrument")] == [tuple(range(330, 390)), 20, "Gauge"]
    assert saved["captured"]


async def test_a_reading_with_no_form_for_it_waits_in_sight_even_over_a_restart(bulker, line):
    async with attached(bulker, line, "Gauge") as user:
        await ready(user)
        user.app.open_form("salt", {"space": TANK, "stage": "secondary"})
        await user.sees("Salt as NaCl")
        line.send(film(340), film(350))
        await user.sees("Readings that wait (2): 340 µm, 350 µm")
        assert "nacl" not in user.app.screen.values()
    async with driving(bulker.path) as user:
        await user.sees("Readings that wait (2)")
        user.app.open_form("dft", {"space": TANK, "member": "extra"})
        await user.sees("Reading 1")
        await user.keys("f10")
        await user.type("360")
        await user.keys("ctrl+s")
        await user.sees("Saved")
        assert "wait" not in user.text
    saved = bulker.entries("dft")[0].fields
    assert (saved["readings"], "captured" in saved) == ((340, 350, 360), False)  # one was typed


async def test_a_meter_fills_the_whole_climate_check(bulker, line):
    async with attached(bulker, line, "Meter") as user:
        await ready(user)
        user.app.open_form("climate", {"space": TANK})
        await user.sees("Air temperature")
        line.send(dew_point(20.5, 60, 19))
        await user.sees("PASS")
        await user.keys("ctrl+s")
        await user.sees("Work may go on.")
    saved = bulker.entries("climate")[0].fields
    assert [saved[n] for n in ("air_temp", "steel_temp", "instrument", "captured")] == [
        Decimal("20.5"),
        19,
        "Meter",
        True,
    ]


async def test_a_scale_fills_the_weight_that_has_the_focus_once_it_is_steady(boat, line):
    async with attached(boat, line, "Scale") as user:
        await ready(user)
        user.app.open_form("mix", {"resin": "RES-1"})
        await user.sees("Hardener")
        line.send("US,+05410.00  g\r\n")
        await user.sees("not steady")
        line.send(*["ST,+05600.00  g\r\n"] * 3)
        await user.until(lambda: user.app.screen.values().get("resin_kg") == "5.6")
        await user.keys("enter")
        line.send("ST,+00000.00  g\r\n", "ST,+00084.00  g\r\n")
        await user.sees("1.5 %")
        await user.keys("ctrl+s")
        await user.sees("Saved")
    saved = boat.entries("mix")[0].fields
    assert [saved[name] for name in ("resin_kg", "hardener_g", "captured")] == [Decimal("5.6"), 84, True]


async def test_a_browser_has_only_the_ports_that_are_offered(boat, line, tmp_path):
    (browser := BrowserFolder(tmp_path / "visit")).begin()
    browser.remember(ports=[str(line.path)])
    async with driving(boat.path, browser=browser) as user:
        user.app.go(Route.INSTRUMENTS)
        await user.sees("offers no port")
        assert ("Another port" in user.text, user.app.instruments.ports) == (False, [])


@pytest.mark.parametrize(
    ("fields", "cause"),
    [({"file": ("a.dwg", b"AC1032")}, "no PDF or picture"), ({"file": sample_pdf("Plan"), "page": 2}, "no page 2")],
)
def test_a_drawing_that_cannot_be_read_is_refused(bulker, fields, cause):
    with pytest.raises(InputError, match=cause):
        bulker.add("drawing", space=TANK, **fields)


def test_a_pin_stays_with_its_revision(bulker):
    first = bulker.add("drawing", space=TANK, file=plan("A", range(5)))
    salt = bulker.add("salt", space=TANK, stage="secondary", nacl=62, pins=f"{first.short}@0.25/0.5")
    bulker.correct(first.id, reason="its title", title="Profile")
    (view,) = views_of(bulker.repository(), bulker.ledger(), Place(TANK))
    assert [(each.entry, each.verdict) for each in view.markers] == [(salt, "fail")]
    new = bulker.correct(first.id, reason="revised", file=plan("B", range(6)))
    views = views_of(bulker.repository(), bulker.ledger(), Place(TANK))
    assert [(each.drawing, len(each.markers)) for each in views] == [(new, 0), (first, 1)]
    with pytest.raises(InputError, match="no drawing"):
        bulker.correct(salt.id, reason="x", pins=f"{salt.short}@0.1/0.1")


def red_spot(path):
    """Where a failed reading's square lies on the drawing in a report, as shares of that."""
    (picture,) = (
        e
        for page in pypdfium2.PdfDocument(path)
        for e in page.get_objects()
        if e.type == 3 and e.get_px_size()[0] > 1000
    )
    drawn = picture.get_bitmap().to_pil().convert("RGB")
    left, top, right, bottom = drawn.convert("HSV").getchannel("S").point(lambda each: 255 * (each > 200)).getbbox()
    return (left + right) / 2 / drawn.width, (top + bottom) / 2 / drawn.height


def test_from_the_gauge_to_the_punch_list(bulker, line):
    bulker.add("instrument", name="Gauge", calibrated_until="2099-12-31")
    bulker.add("drawing", space=TANK, title="Profile", file=plan("Profile", range(9)))
    values = [270 if n == 17 else 340 + n for n in range(1, 31)]
    with served(bulker.path, "--instrument", f"{line.path}=Gauge") as (link, _said), chromium() as browser:
        tablet = Tablet(browser, link, 1280, 800)
        tablet.tap("Inspector A")
        tablet.choose("DFT")
        tablet.choose(TANK)
        tablet.tap_field("Member")
        tablet.choose("extra")
        tablet.sees("Reading 1")
        line.send(*map(film, values))
        tablet.sees("Count 30")
        tablet.tap("Save")

        tablet.choose("Pin")
        tablet.tap("Reading 17: ×")
        before = tablet.box("#drawing img")
        tablet.pinch("#frame", 2)
        tablet.draw("#frame", (0.5, 0.5), (0.45, 0.5), (0.4, 0.45))
        box = tablet.box("#drawing img")
        assert box["width"] > 1.5 * before["width"]
        tablet.page.touchscreen.tap(box["x"] + 0.6 * box["width"], box["y"] + 0.4 * box["height"])
        tablet.press("OK")
        tablet.sees("Pinned on a drawing: Reading 17")
        tablet.reload()

        tablet.tap("Tank board")
        tablet.sees("Pick a cell")
        tablet.tap(TANK)
        tablet.choose("Drawing")
        box = tablet.box(".pin.fail")
        tablet.page.touchscreen.tap(box["x"] + 18, box["y"] + 18)
        tablet.tap("Reading 17: touch up")
        tablet.tap("Measure again")
        tablet.sees("Reading 17 (µm)")
        line.send(film(281))
        tablet.sees("Count 1")
        tablet.tap("Save")
        tablet.sees("Saved: Film")
        tablet.reload()

        tablet.tap("Export")
        assert red_spot(tablet.download("Punch list")) == pytest.approx((0.6, 0.4), abs=0.01)
        assert not tablet.errors
    first, retest = (each.fields for each in bulker.entries("dft"))
    assert (list(first["readings"]), first["captured"], retest["replaces"], retest["readings"]) == (
        values,
        True,
        (17,),
        (281,),
    )


def test_a_pin_keeps_to_its_reading_when_the_set_is_corrected(bulker):
    entry = bulker.add("dft", space=TANK, readings=[400, 250, 410], pins="sketch@0.5/0.5#2")
    for readings, pins in (([420, 400, 250, 410], "#3"), ([250, 410], "#1"), ([410], None)):
        entry = bulker.correct(entry.id, reason="recounted", readings=readings)
        assert entry.fields.get("pins") == (pins and (f"sketch@0.5/0.5{pins}",))


async def test_each_climate_reading_that_waits_is_a_check_of_its_own(bulker, line):
    async with attached(bulker, line, "Meter") as user:
        await ready(user)
        for rh in (92, 50):
            line.send(f"Ta 21.0 C\r\nTs 23.0 C\r\nRH {rh}.0 %\r\nTd 10.0 C\r\nTs-Td 13.0 C\r\n")
        await user.sees("Readings that wait (2)")
        user.app.open_form("climate", {"space": TANK}, take_waiting=True)
        await user.sees("Readings that wait (1)", "Humidity 92 %")
