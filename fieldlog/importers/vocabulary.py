"""The importer's words, from vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

LISTS: dict[str, dict[str, list[str]]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_SERIAL_NUMBERS = re.compile(r"\(?\s*(lgr|sen) s/n.*")


def _pattern(word: str) -> str:
    is_latin = re.search(r"(?<!\\)[a-z]", word) is not None
    is_open = re.search(r"[^\W\d]\*$", word) is not None
    end, rest = "(?![a-z])" * is_latin, "[a-zà-ÿ]*"
    before = "(?<![a-z])" * is_latin + rest * word.startswith("*")
    return f"{before}(?:{word.removeprefix('*').removesuffix('*' * is_open)}){rest if is_open else end}"


@cache
def words(*names: str) -> re.Pattern[str]:
    """Any word of these lists, each named as "title.limit" is. It is for `plain` text."""
    listed = [word for name in names for word in LISTS[name.partition(".")[0]][name.partition(".")[2]]]
    return re.compile("|".join(map(_pattern, sorted(listed, key=len, reverse=True))))


def first_in(section: str, text: str) -> str | None:
    """The first list of a section that has a word of `text`."""
    return next((name for name in LISTS[section] if words(f"{section}.{name}").search(text)), None)


@lru_cache(maxsize=8192)
def plain(title: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", title))
    text = _SERIAL_NUMBERS.sub("", spaced.casefold().replace("_", " "))
    return words("title.whole_film").sub("final ", words("title.harmless").sub("", text)).strip()


def says(text: str, *names: str) -> bool:
    return words(*names).search(plain(text)) is not None


def says_more(text: str, *names: str) -> bool:
    """Whether it has any word beyond those of these lists."""
    return re.search(r"[^\W\d]", words(*names).sub(" ", plain(text))) is not None
