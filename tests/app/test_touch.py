"""Real Chromium, emulating a touch screen."""

from urllib.parse import urlsplit

import pypdfium2
import pytest

from browsing import Tablet, chromium, served
from yard import TANK


@pytest.mark.parametrize("size", [(800, 1280), (1280, 800)], ids=["portrait", "landscape"])
def test_a_round_in_a_tank_by_taps_alone(bulker, photo, size):
    with served(bulker.path) as (link, _said), chromium() as browser:
        tablet = Tablet(browser, link, *size)
        tablet.tap("Inspector A")
        tablet.sees("Not ready for delivery")
        assert tablet.screen.columns >= 80
        assert 3 * tablet.line_height >= 48
        assert "token" not in tablet.page.url

        tablet.tap("Climate")
        tablet.choose(TANK)
        tablet.tap_field("Air temperature")
        tablet.pad("20.5", "60", "19")
        tablet.sees("Work may go on.")

        tablet.tap("DFT")
        tablet.choose("extra")
        tablet.sees("Reading 1")
        tablet.pad("340", "355")
        tablet.sees("Count 2")
        tablet.reload()
        tablet.sees("Go on with a draft?")
        tablet.tap("Draft from")
        tablet.sees("Reading 3")
        tablet.pad("362")
        tablet.sees("Count 3")
        tablet.upload("Camera", photo)
        tablet.sees("Attached")
        tablet.tap("Save")
        tablet.sees("Saved: Film")
        tablet.swipe_up("Details", 300)
        tablet.tap("Attachment:")
        tablet.until(lambda: tablet.page.locator("#stage img").evaluate("(each) => each.naturalWidth") == 320)
        tablet.press("Back")

        tablet.tap("Back")
        tablet.sees("May we work now?")
        tablet.tap("Export")
        with tablet.page.expect_download(timeout=120_000) as download:
            tablet.tap("Coating technical file")
        pages = "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(download.value.path()))
        assert download.value.suggested_filename == "H-7-ctf.pdf"
        assert TANK in pages
        assert {urlsplit(each).hostname for each in tablet.requests} == {"127.0.0.1"}
        assert not tablet.errors

    (climate,), (film,) = bulker.entries("climate"), bulker.entries("dft")
    assert [float(climate.fields[name]) for name in ("air_temp", "rh", "steel_temp")] == [20.5, 60, 19]
    assert film.fields["readings"] == (340, 355, 362)
    assert bulker.attachment(film.attachments[0]) == photo.read_bytes()


def test_two_browsers_write_under_their_own_names_and_a_swipe_scrolls(bulker):
    bulker.add("person", name="Assistant B", qualification="assistant")
    for number in range(25):
        bulker.add(
            "salt", at=f"2025-03-03 09:{59 - number}", space=TANK, block=f"S{number}x", stage="secondary", nacl=9
        )
    with served(bulker.path) as (link, _said), chromium() as browser:
        tablets = {name: Tablet(browser, link, 1280, 800) for name in ("Inspector A", "Assistant B")}
        for name, tablet in tablets.items():
            tablet.tap(name)
            tablet.sees("May we work now?")
        for tablet in tablets.values():
            tablet.tap("Climate")
            tablet.choose(TANK)
            tablet.tap_field("Air temperature")
            tablet.pad("20", "60", "19")
            tablet.sees("Work may go on.")
        tablet.tap("Entries")
        tablet.sees("Rule pack")
        assert "S4x" not in tablet.text
        tablet.swipe_up("Rule pack", 400)
        tablet.sees("S4x")
    assert [each.writer for each in bulker.entries("climate")] == list(tablets)
