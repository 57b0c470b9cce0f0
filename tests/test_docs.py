"""The manual's examples run, its links lead somewhere, and its reference pages are fresh."""

import re
import shlex
from pathlib import Path

import pytest

import fieldlog
from tools import reference

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page):
    return re.findall(r"```(sh|python|csv)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run_in_order(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FIELDLOG_PASSPHRASE", "long enough")
    saved = None
    for language, text in examples(page):
        if language == "csv":
            Path("log.csv").write_text(text, "utf-8")
        elif language == "python":
            exec(text, {})
        for line in text.splitlines() if language == "sh" else ():
            status, out, error = run(*shlex.split(re.sub(r"\bID\b", str(saved), line), comments=True)[1:])
            assert status == ("exits with 1" in line), f"{line}\n{error}"
            saved = found[1] if (found := re.search(r"Saved (?:as import )?(\w{10})", out)) else saved


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.is_file(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@pytest.mark.parametrize(("name", "text"), reference.pages().items(), ids=reference.pages())
def test_the_reference_is_fresh(name, text):
    assert (reference.FOLDER / name).read_text("utf-8") == text, "run `make docs`"


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    names = [*fieldlog.__all__, *(name for name in vars(fieldlog.Logbook) if not name.startswith("_"))]
    assert [name for name in names if not re.search(rf"[` ]{name}\b", text)] == []
