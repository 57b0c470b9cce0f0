"""A whole day, from no logbook to a signed daily log: by taps in a browser, and by keyboard in a terminal."""

from contextlib import contextmanager

import pypdfium2
import pytest

from browsing import Tablet, chromium, served
from driving import driving
from fieldlog import Logbook


@contextmanager
def within(tablet, taps):
    before = tablet.taps
    yield
    print(f"{tablet.taps - before} taps of {taps}")
    assert tablet.taps - before <= taps


def set_a_ship_up(tablet):
    tablet.tap("A new ship")
    tablet.write("Inspector A")
    tablet.sees("Hull number")
    tablet.write("H-9")
    tablet.choose("steel")
    tablet.tap("Save")

    tablet.tap("Next: Person")
    tablet.choose("FROSIO level III")
    tablet.pad("5")
    tablet.write("F-123")
    tablet.tap_field("Expires")
    tablet.tap("+ year")
    tablet.choose("28")
    tablet.tap("Save")

    tablet.tap("Next: Instrument")
    tablet.write("Gauge 1", enter=False)
    tablet.tap_field("Calibrated until")
    tablet.tap("Back")
    tablet.pad("20991231")

    tablet.tap("Next: Coating system")
    tablet.write("Epoxy 320")
    tablet.choose("yes")
    tablet.pad("320")
    tablet.pad("1800", enter=None)
    tablet.tap("Save")

    tablet.tap("Next: Space")
    tablet.write("WBT 1")
    tablet.choose("ballast")
    tablet.choose("Epoxy 320")
    tablet.pad("200", enter=None)
    tablet.tap("Save")
    tablet.tap("Start work")


def prepare_a_surface(tablet, *first_time):
    tablet.choose("Add")
    tablet.tap("Surface preparation")
    for choice in (*first_time, "Sa 2½"):
        tablet.choose(choice)
    tablet.pad("50", "2", "1")
    tablet.choose("no")
    tablet.sees("Oil")
    tablet.choose("no")
    tablet.pad("2")
    tablet.choose("P2")
    tablet.pad("100", enter=None)
    tablet.tap("Save")
    tablet.sees("Saved: Surface")


def text_of(path):
    return " ".join(" ".join(page.get_textpage().get_text_bounded() for page in pypdfium2.PdfDocument(path)).split())


def check_the_record(path):
    with Logbook.open(path) as book:
        first, retest = (each.fields for each in book.entries("dft"))
        assert (first["member"], first["extent"], first["readings"]) == ("flat", 15, (340, 270, 355))
        assert (retest["replaces"], retest["readings"]) == ((2,), (365,))
        assert [each.fields["type"] for each in book.entries("coat")] == ["touch-up"]
        assert book.verify().intact
        return book.entries("signature")


@pytest.mark.parametrize("size", [(800, 1280), (1280, 800)], ids=["portrait", "landscape"])
def test_by_taps_alone(tmp_path, size):
    with served(tmp_path) as (link, _said), chromium() as browser:
        tablet = Tablet(browser, link, *size)
        with within(tablet, 40):
            set_a_ship_up(tablet)
            tablet.sees("May we work now?")
            tablet.pad("20", "60", "19")
            tablet.sees("Work may go on.")
        assert not tablet.has_keyboard

        prepare_a_surface(tablet, "secondary", "plate", "blast")
        tablet.tap("Back")
        with within(tablet, 12):
            prepare_a_surface(tablet)
        tablet.tap("Back")

        tablet.choose("DFT")
        tablet.choose("flat surface")
        tablet.sees("Extent (m²)")
        tablet.pad("15")
        tablet.sees("Reading 1")
        tablet.pad("340", "270", "355")
        tablet.tap("Save")
        tablet.sees("Saved: Film")
        tablet.reload()
        tablet.sees("Failed")
        with within(tablet, 8):
            tablet.tap("Film thickness")
            tablet.tap("Reading 2: touch up")
            tablet.tap("Log the touch-up")
            tablet.sees("Type of coat")
            tablet.tap("Save")
            tablet.sees("Reading 2 (µm)")
            tablet.pad("365")
            tablet.tap("Save")
            tablet.sees("Saved: Film")
        tablet.reload()

        with within(tablet, 5):
            tablet.tap("End the day")
            tablet.tap("Sign with my key")
            for prompt in ("Choose a passphrase", "Once more"):
                tablet.sees(prompt)
                tablet.write("long enough")
        assert "Signed by Inspector A with key" in text_of(tablet.download())
        tablet.sees("Inspector A signed the daily log")
        tablet.reload()

        tablet.tap("End the day")
        tablet.tap("Sign with my key")
        tablet.sees("The passphrase of your key")  # it is still there
        tablet.write("long enough")
        tablet.download()
        tablet.tap("Sign with a finger")
        tablet.draw("#signature", (0.1, 0.7), (0.3, 0.2), (0.5, 0.8), (0.9, 0.3))
        tablet.press("OK")
        assert "Signed by Inspector A by hand" in text_of(tablet.download())
        assert not tablet.errors
    assert [bool(each.attachments) for each in check_the_record(tmp_path / "H-9.fieldlog")] == [False, False, True]


async def test_by_keyboard_at_80_by_24(tmp_path, monkeypatch):
    async def fill(begin, title, *values):
        await user.keys(begin)
        await user.sees(title, "Save")
        await user.type(*values)
        await user.keys("ctrl+s")

    monkeypatch.chdir(tmp_path)
    async with driving(None) as user:
        await fill("enter", "Hull number", "H-9", "steel", "tokyo")
        steps = {
            "Person": ("fro", "5", "F-123", "", "20991231"),
            "Instrument": ("Gauge 1",),
            "Coating system": ("Epoxy 320", "y", "320", "1800"),
            "Space": ("WBT 1", "bal", "", "200"),
        }
        for title, values in steps.items():
            await user.sees(f"Next: {title}")
            await user.keys("n")
            await user.sees("Save")
            await user.type(*values)
            if title != "Person":  # whose last field saves it
                await user.keys("ctrl+s")
        await user.sees("Start work")
        await user.keys("n")
        await user.sees("May we work now?")
        await user.type("20", "60", "19")
        await user.sees("Work may go on.")
        await user.keys("d")
        await user.sees("Member")
        await user.type("flat", "15", "340", "270", "355")
        await user.keys("ctrl+s")
        await user.sees("Saved: Film", "2:× 270")
        await user.keys("enter")
        await user.sees("Log the touch-up")
        await fill("enter", "Type of coat")
        await user.sees("Reading 2 (µm)")
        await user.type("365")
        await user.keys("ctrl+s")
        await user.sees("Saved: Film")
        await user.keys("escape", "escape", "z")
        await user.sees("Entries (4)")
        await user.keys("s")
        for prompt in ("Choose a passphrase", "Once more"):
            await user.sees(prompt)
            await user.type("long enough")
        await user.sees("signed the daily log")
        await user.until(lambda: user.app.screen.is_free)
    assert len(check_the_record(tmp_path / "H-9.fieldlog")) == 1
    assert "Signed by Inspector A" in text_of(next(tmp_path.glob("*daily-log*.pdf")))
