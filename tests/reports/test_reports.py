"""Reports, read back by other libraries than those that wrote them."""

import io
import json
import zipfile
from datetime import datetime

import openpyxl
import pillow_heif
import pypdfium2
import pytest
from PIL import Image

from fieldlog import InputError, Logbook
from fieldlog.logbook.writing.signing import new_key
from fieldlog.records.labels import read_label
from fieldlog.reports import volumes
from reading import codes, embedded, pages, picture
from yard import TANK


def test_the_technical_file_shows_joints_repairs_and_the_inspectors_statement(demo):
    text = " ".join(pages(demo["DEMO-BC1-ctf.pdf"]))
    assert "repair 1: The coating was applied to the inspector's satisfaction" in text
    assert "[joint 1] erection" in text
    assert "No accepted final inspection follows the work." in text


def test_the_demo_boat_is_ready_and_the_bulk_carrier_is_a_draft_that_says_why(demo):
    with Logbook.open(demo["DEMO-F1.fieldlog"]) as boat, Logbook.open(demo["DEMO-BC1.fieldlog"]) as bulker:
        assert (boat.status().ready, bulker.status().ready) == (True, False)
        fingerprint = bulker.fingerprint
    assert not any("DRAFT" in page for page in pages(demo["DEMO-F1-construction.pdf"]))
    file = pages(demo["DEMO-BC1-ctf.pdf"])
    for number, page in enumerate(file, 1):
        assert all(text in page for text in ("DRAFT", "DEMO-BC1", fingerprint, f"{number} of {len(file)}"))
    assert "Procedures for maintenance and repair in service" in " ".join(file[:8])
    assert fingerprint in codes(picture(demo["DEMO-BC1-ctf.pdf"]))[0]


def test_the_technical_file_is_pdf_a_in_the_order_of_its_clause(demo):
    path = demo["DEMO-BC1-ctf.pdf"]
    marks = " ".join(each.get_title() for each in pypdfium2.PdfDocument(path).get_toc())
    places = [marks.index(f"3.4.2.{n}") for n in range(1, 8)]
    assert places == sorted(places)
    assert b"<pdfaid:part>3</pdfaid:part><pdfaid:conformance>B<" in path.read_bytes()
    assert {name.rpartition(".")[2] for name in embedded(path)} >= {"pdf", "csv"}


def test_a_failure_a_correction_and_a_voiding_are_all_in_the_record(boat, export):
    boat.add("shop", at="2025-03-03 08:00", place="Bay 1", air_temp=12.5, rh=70)
    work = boat.add("layup", at="2025-03-03 09:00", part="Transom", place="Bay 1", overlap_mm=41)
    boat.correct(work.id, reason="misread the tape", overlap_mm=51)
    boat.void(boat.add("layup", part="Ghost", place="Bay 1").id, reason="entered on the wrong boat")
    boat.add("measurement", item="door-sill", value=375)
    text = " ".join(pages(export(boat, "construction")))
    for wanted in (
        "Transom",
        "FAIL",
        "12.5 °C",
        "5.1.7",
        "41 mm → 51 mm",
        "misread the tape",
        "Ghost",
        "wrong boat",
        "16.2.2",
    ):
        assert wanted in text


@pytest.mark.parametrize("language", ["en", "ja"])
def test_users_text_is_printed_as_typed_and_what_cannot_be_drawn_is_flagged(bulker, export, language):
    texts = ['#panic("x") *a* $b$ <c> @d', "=1+1", "김철수", "张伟", "B" * 60]
    for text in texts:
        bulker.add("coat", space=TANK, type="full", number=1, batch=text)
    bulker.add("coat", space=TANK, type="full", number=1, batch="a🦑b")
    printed = "".join(pages(export(bulker, "ctf", "--lang", language))).replace(" ", "").replace("\u200b", "")
    for text in (*texts, "U+1F991", "塗装テクニカルファイル" if language == "ja" else "Coating technical file"):
        assert text.replace(" ", "") in printed


def test_a_damaged_attachment_is_flagged_in_place_and_still_embedded(bulker, export):
    broken = b"%PDF-1.7\nnot really"
    bulker.add("document", category="coating-specification", title="Spec", file=("spec.pdf", broken))
    path = export(bulker, "ctf")
    assert "cannot be shown" in " ".join(pages(path))
    assert broken in embedded(path).values()


def test_a_filed_document_is_shown_as_a_page(bulker, export):
    Image.new("RGB", (600, 800), (255, 0, 255)).save(scan := io.BytesIO(), "PDF")
    bulker.add("document", category="coating-specification", title="Spec", file=("spec.pdf", scan.getvalue()))
    middles = [
        page.render(scale=0.2).to_pil().getpixel((60, 70)) for page in pypdfium2.PdfDocument(export(bulker, "ctf"))
    ]
    assert any(red > 200 and green < 90 for red, green, *_rest in middles)


def test_raw_readings_are_embedded_rather_than_printed(bulker, export):
    bulker.add("dft", space=TANK, readings=list(range(400, 1400)))
    path = export(bulker, "ctf")
    assert "1234" not in " ".join(pages(path)).split()
    assert any(b"1234" in content for name, content in embedded(path).items() if name.endswith(".csv"))


def test_a_long_file_is_split_into_volumes_that_lose_nothing(bulker, run, tmp_path, monkeypatch):
    monkeypatch.setattr(volumes, "VOLUME", 150)
    for number in range(40):
        bulker.add("coat", space=TANK, block=f"B{number}", type="full", number=1, batch=f"batch-{number}-x")
    files = json.loads(run("export", bulker.path, "ctf", "-o", tmp_path / "ctf.pdf", "--json")[1])["files"]
    text = " ".join(page for path in files for page in pages(path)).replace("\u200b", "")
    assert len(files) > 1
    assert all(f"batch-{number}-x" in text for number in range(40))


def test_a_signature_is_printed_with_what_was_corrected_after_it(bulker, export, tmp_path):
    entry = bulker.add("salt", space=TANK, stage="secondary", nacl=5)
    new_key(key := tmp_path / "a.pem", "long enough")
    bulker.sign("daily-log", key=key, passphrase="long enough", meaning="Seen by me")
    bulker.correct(entry.id, reason="later thought", nacl=6)
    text = " ".join(pages(export(bulker, "ctf")))
    assert "Seen by me" in text
    assert "Amended after signing" in text


def test_a_daily_log_holds_one_days_work(bulker, export):
    for day, batch in (("03", "monday"), ("04", "tuesday")):
        bulker.add("coat", at=f"2025-03-{day} 23:30", space=TANK, type="full", number=1, batch=batch)
    text = " ".join(pages(export(bulker, "daily-log", "--day", "2025-03-03")))
    assert ("monday" in text, "tuesday" in text, "Signature" in text) == (True, False, True)


def test_a_failed_export_leaves_nothing_and_spares_the_earlier_file(boat, run, tmp_path, monkeypatch):
    (folder := tmp_path / "out").mkdir()
    (earlier := folder / "record.pdf").write_bytes(b"earlier")
    monkeypatch.setattr("fieldlog.reports.typesetting.data_folder", lambda _name: folder)  # its templates are not there
    assert run("export", boat.path, "construction", "-o", earlier)[0] == 2
    assert (list(folder.iterdir()), earlier.read_bytes()) == ([earlier], b"earlier")


def test_an_export_never_overwrites_a_logbook(boat, run):
    assert run("export", boat.path, "workbook", "-o", boat.path)[0] == 2
    assert boat.verify().intact


def test_the_workbook_holds_numbers_dates_and_verdicts_and_no_formula(boat, export):
    boat.add("shop", at="2025-03-03 09:00", place="=1+1", air_temp=14.5, rh=70)
    path = export(boat, "workbook", name="all.xlsx")
    titles, values = openpyxl.load_workbook(path)["shop"].iter_rows(values_only=True)
    row = dict(zip(titles, values, strict=True))
    assert (row["place"], row["air_temp"], row["verdict"]) == ("=1+1", 14.5, "fail")
    assert datetime(2025, 3, 3, 9) in values
    with zipfile.ZipFile(path) as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())


def test_printed_labels_scan_back_to_their_items(boat, export):
    boat.add("lot", code="樹脂:2/B", material="resin")
    boat.add("mix", code="M1", resin="RES-1", resin_kg=5, hardener_g=60)
    boat.add("layup", part="Hull", place="Bay 1")
    wanted = {("lot", "RES-1"), ("lot", "樹脂:2/B"), ("mix", "M1"), ("part", "Hull")}
    singles = [code for path in export(boat, "labels", name="labels").iterdir() for code in codes(Image.open(path))]
    for scanned in (codes(picture(export(boat, "labels"))), singles):
        assert {read_label(each, boat.ship)[:2] for each in scanned} == wanted


def test_a_zones_label_is_refused_on_another_ship(bulker, boat, export):
    (code,) = codes(Image.open(export(bulker, "labels", "--only", TANK, name="zone.png")))
    assert read_label(code, bulker.ship) == ("zone", TANK, None)
    with pytest.raises(InputError, match="another ship's: hull H-7"):
        read_label(code, boat.ship)


def test_an_omitted_test_never_prints_as_passed(boat, export):
    boat.add("attendance", point="material-test", result="omitted", surveyor="S")
    text = " ".join(pages(export(boat, "construction")))
    assert "Omitted Material test" in text
    assert "PASS Material test: omitted" not in text


def test_labels_print_for_a_range_of_buckets(boat, export):
    mixed = [boat.add("mix", resin="RES-1", resin_kg=5, hardener_g=75).fields["code"] for _each in range(4)]
    found = codes(picture(export(boat, "labels", "--only", "B2-B3, RES-1")))
    assert {read_label(each, boat.ship).name for each in found} == {"RES-1", *mixed[1:3]}


def darkest(path):
    """Of the upright pictures in a report."""
    found = (e.get_bitmap().to_pil() for page in pypdfium2.PdfDocument(path) for e in page.get_objects() if e.type == 3)
    return min(each.convert("L").getextrema()[0] for each in found if each.height > each.width)


@pytest.mark.parametrize(
    ("form", "mode", "white"), [("PNG", "I;16", 65535), ("TIFF", "I;16", 4095), ("HEIF", "L", 255)]
)
def test_deep_scans_and_phone_photos_are_shown(boat, export, form, mode, white):
    scan = Image.new(mode, (300, 400), white)
    scan.paste(Image.new(mode, (100, 100), white // 5), (50, 50))
    if form == "HEIF":
        pillow_heif.from_pillow(scan).save(file := io.BytesIO())
    else:
        scan.save(file := io.BytesIO(), form)
    boat.add("document", category="other", title="Certificate", file=("scan", file.getvalue()))
    assert darkest(export(boat, "construction")) == pytest.approx(255 / 5, abs=20)


def test_a_shorter_report_takes_its_stale_volumes_away_and_nothing_else(boat, run, tmp_path, monkeypatch):
    (folder := tmp_path / "out").mkdir()
    with monkeypatch.context() as small:
        small.setattr(volumes, "VOLUME", 300)
        run("export", boat.path, "construction", "-o", folder / "a.pdf", "--lang=ja")
    assert (folder / "a-2.pdf").exists()
    run("export", boat.path, "construction", "-o", folder / "a.pdf")
    assert [each.name for each in folder.iterdir()] == ["a.pdf"]
    (folder / "a.pdf").rename(folder / "a-2.pdf")
    run("export", boat.path, "construction", "-o", folder / "a.pdf")
    assert (folder / "a-2.pdf").exists()


def test_a_set_too_long_for_a_cell_goes_on_in_the_next_and_imports_back(bulker, run, tmp_path):
    with Logbook.open(bulker.backup()) as before:
        for hour, readings in enumerate(([330, 340.5] * 5000, [350]), 10):
            bulker.add("dft", at=f"2025-03-03 {hour}:00", space=TANK, member="flat", readings=readings)
        assert run("export", bulker.path, "workbook", "-o", out := tmp_path / "all.xlsx")[0] == 0
        assert run("import", before.path, out, "--kind=dft", "--by=A")[::2] == (0, "")
        assert list(before.table("dft")["readings"]) == [[330, 340.5] * 5000, [350]]


def test_no_text_runs_off_a_page(bulker, export):
    """Rows and short tables stay whole, so one that is taller than it was taken for would be cut off."""
    for n, words in enumerate(("WWWW " * 18, "長い注記です。" * 13) * 5):
        bulker.add(
            "surface", space=TANK, stage="secondary", method="sweep", abrasive=f"{words} end{n}.", note=words * n
        )
    bulker.add("inspection", space=TANK, result="remarks", remarks="長い注記です。" * 1200 + "end10.")
    above_footer = (
        each.get_textpage().get_text_bounded(bottom=40) for each in pypdfium2.PdfDocument(export(bulker, "ctf"))
    )
    text = "".join("".join(above_footer).split())
    assert [n for n in range(11) if f"end{n}." not in text] == []
