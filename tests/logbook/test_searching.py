"""A search finds what the list shows."""

import json

import pytest

from fieldlog.logbook.reading import status_cache
from fieldlog.logbook.reading.searching import Search
from fieldlog.logbook.reading.words import lacking_until
from yard import TANK


@pytest.fixture
def found(bulker, run):
    bulker.add("salt", space=TANK, stage="secondary", nacl=62, at="2025-03-03 09:00")
    bulker.add("climate", space=TANK, block="B1", air_temp=20, rh=50, steel_temp=20)
    film = bulker.add("dft", space=TANK, member="complex", extent=1, readings=[340] * 9)
    bulker.correct(film.id, reason="misheard", readings=[350] * 9)
    bulker.correct(bulker.entries("space")[0].id, reason="renumbered", name="Fore peak")
    return lambda *options: sorted(each["kind"] for each in json.loads(run("list", bulker.path, "--json", *options)[1]))


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        (["--find=salt"], "salt"),
        (["--find=climate"], "climate"),
        (["--find=fail"], "salt"),
        (["--find=complex area"], "dft"),
        (["--find=塩分"], "salt"),
        (["--find=不合格"], "salt"),
        (["--find=peak"], "climate dft salt space"),
        (["--find=misheard"], "dft"),
        (["--find=salt pass"], ""),
        (["--find=air_temp"], ""),
        (["--verdict=fail", "--day=20250303"], "salt"),
        (["--verdict=pass", "--space=Fore peak", "--block=B1"], "climate"),
        (["--corrections"], "dft space"),
    ],
)
def test_by_words_and_filters(found, options, kinds):
    assert found(*options) == kinds.split()


def test_the_noted_words_spare_a_search_and_never_hide_an_entry(bulker, monkeypatch):
    monkeypatch.setattr(status_cache, "WORTH_SAVING", 0)
    monkeypatch.setattr(status_cache, "_SCREENED", 1)
    early = bulker.add("salt", space=TANK, stage="secondary", nacl=5, note="Bracket K17 港")
    bulker.status()
    late = bulker.add("salt", space=TANK, stage="secondary", nacl=6, note="Zinc splash")
    for _again in range(2):
        found = {word: bulker.view().search(Search(words=word)) for word in ("ACKET", "k17", "港", "splash", "k18")}
        assert found == {"ACKET": [early], "k17": [early], "港": [early], "splash": [late], "k18": []}
        assert lacking_until(bulker.repository().store, "quux") > 0
        bulker.status()
