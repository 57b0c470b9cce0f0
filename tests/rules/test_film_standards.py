"""ISO 19840 and SSPC-PA 2, for an NDFT of 200 µm and a maximum of 300."""

import pytest

from reading import pages
from yard import finding, verdict

ISO, SSPC = "film.iso-19840", "film.sspc-pa2"


def measured(book, readings, acceptance, use="hold", area=10, **system):
    book.add("system", name="S", **{"ndft": 200, "max_dft": 300, "acceptance": acceptance} | system)
    book.add("space", name="Hold", use=use, system="S", area=area)
    return book.add("dft", space="Hold", readings=readings)


def blocks(book, entry):
    return entry.id in [each.entry_id for each in book.status().blockers]


@pytest.mark.parametrize(
    ("film", "system", "expected"),
    [
        ([200] * 5, {}, "pass"),
        ([200] * 9 + [199], {}, "fail"),  # the mean
        ([220] * 9 + [160], {}, "pass"),
        ([220] * 9 + [159], {}, "fail"),
        ([220] * 5 + [199], {}, "pass"),
        ([220] * 4 + [199], {}, "fail"),  # one in five
        ([300], {}, "pass"),
        ([301], {}, "fail"),
        ([220], {"correction": None}, "open"),
        ([220], {"max_dft": None}, "open"),
        ([50], {"ndft": 40}, "pass"),
        ([50], {"ndft": 39}, "open"),
    ],
)
def test_iso_19840(bulker, film, system, expected):
    entry = measured(bulker, [each + 25 for each in film], "iso-19840", **{"correction": 25} | system)
    assert (verdict(bulker, entry, ISO), blocks(bulker, entry)) == (expected, expected != "pass")


@pytest.mark.parametrize(
    ("readings", "area", "expected"),
    [
        ([100, 160, 220] + [210] * 12, 10, "pass"),
        ([100, 160, 219] + [220] * 12, 10, "fail"),
        ([400, 360, 320] + [285] * 12, 10, "pass"),
        ([400, 360, 321] + [250] * 12, 10, "fail"),
        ([200] * 14 + [199], 10, "fail"),
        ([300] * 14 + [301], 10, "fail"),
        ([250] * 16, 10, "open"),
        ([150] * 4, 10, "fail"),
        ([250] * 15, 10.1, "open"),
        ([250] * 45, 100, "pass"),
        ([250] * 45, 101, "open"),
        ([250] * 60, 200, "pass"),
        ([250] * 15, None, "open"),
    ],
)
def test_sspc_pa_2(bulker, readings, area, expected):
    entry = measured(bulker, readings, "sspc-pa2", area=area)
    assert (verdict(bulker, entry, SSPC), blocks(bulker, entry)) == (expected, expected != "pass")


def test_a_spot_that_is_measured_again_keeps_its_place_and_a_yard_sets_the_percentages(bulker):
    first = measured(bulker, [100, 170, 170] + [230] * 12, "sspc-pa2")
    again = bulker.add("dft", space="Hold", retest_of=first.id, replaces=1, readings=[140])  # the spot is 160
    assert (verdict(bulker, again, SSPC), blocks(bulker, first)) == ("pass", False)
    bulker.add("limit", rule=SSPC, name="least_share", value=90)
    assert "Spot 1: 160 µm" in finding(bulker, again, SSPC).message


def test_a_space_that_is_held_to_pspc_keeps_90_10(bulker):
    entry = measured(bulker, [245] * 9 + [170], "sspc-pa2", use="ballast")
    assert (verdict(bulker, entry, "pspc.dft.90-10"), verdict(bulker, entry, SSPC)) == ("fail", None)


def test_the_report_gives_the_standards_own_figures(bulker, export):
    measured(bulker, [245] * 9 + [185], "iso-19840", correction=25)
    text = " ".join(pages(export(bulker, "ctf")))
    assert all(each in text for each in ("Film by ISO 19840 ✓ PASS", "Thinnest ≥ 185", "Mean 214 µm (200 needed)"))


def test_a_stray_reading_shifts_no_spot_of_another_set(bulker):
    low = measured(bulker, [280] * 6 + [120] * 3 + [280] * 6, "sspc-pa2")
    bulker.add("dft", space="Hold", at="2025-03-01 09:00", readings=[280] * 2)
    assert "Spot 3: 120 µm" in finding(bulker, low, SSPC).message


def painted(book, day, **fields):
    times = {"at": f"2025-03-0{day} 09:00", "until": f"2025-03-0{day} 10:00"}
    book.add("coat", space="Hold", type="full", number=day, area=10, **times, **fields)


def a_hold(book, acceptance):
    book.add("system", name="S", ndft=200, max_dft=300, coats=1, correction=0, acceptance=acceptance)
    book.add("space", name="Hold", use="hold", system="S", area=10)
    painted(book, 1)


@pytest.mark.parametrize("acceptance", ["iso-19840", "sspc-pa2"])
@pytest.mark.parametrize(("microns", "is_cured"), [(100, True), (301, False)])
def test_more_paint_cures_a_thin_film_once_it_is_measured_and_never_a_thick_one(bulker, acceptance, microns, is_cured):
    a_hold(bulker, acceptance)
    first = bulker.add("dft", space="Hold", at="2025-03-01 18:00", readings=[microns] * 15)
    painted(bulker, 2)
    assert blocks(bulker, first)
    bulker.add("dft", space="Hold", at="2025-03-02 18:00", readings=[250] * 15)
    assert blocks(bulker, first) != is_cured


@pytest.mark.parametrize(("second", "rule"), [(None, ISO), ("sspc-pa2", SSPC)])
def test_a_film_of_two_systems_is_held_to_the_last_standard_that_one_names(bulker, second, rule):
    a_hold(bulker, "iso-19840")
    bulker.add("system", name="T", ndft=200, max_dft=300, coats=1, correction=0, acceptance=second)
    painted(bulker, 2, system="T")
    assert verdict(bulker, bulker.add("dft", space="Hold", readings=[100] * 15), rule) == "fail"
