"""How names and codes are compared."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from fieldlog.i18n import _

DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−﹣－", "-"))


@lru_cache(maxsize=8192)
def key(name: str | None) -> str:
    """A name without its case, spacing and character width.

    Logbooks store these keys as topics, so what this returns must never change.
    """
    return "".join(unicodedata.normalize("NFKC", name or "").translate(DASHES).casefold().split())


def natural(name: str) -> list[tuple[int, str]]:
    """A sort key that puts B2 before B10."""
    return [(int(digits or 0), text) for digits, text in re.findall(r"([0-9]{1,18})|([^0-9]+)", key(name))]


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the known names nearest to a mistyped one."""
    by_key = {key(each): each for each in known}
    if near := difflib.get_close_matches(key(name), by_key, n=3, cutoff=0.5):
        return _("Nearest: {names}.", names=", ".join(by_key[each] for each in near))
    return _("Known: {names}.", names=", ".join(list(by_key.values())[:20])) if by_key else _("There is none yet.")


def says_something(text: str | None) -> bool:
    """False for what people write in a box that they cannot fill."""
    nothing = ("", "none", "no", "n/a", "na", "nil", "pending", "tbd", "tba", "なし", "無し", "無", "未定", "申請中")
    return key(text).strip("-ー?.") not in nothing


def spelled_out(text: str) -> list[str]:
    """The names in a range such as "B1-B5", "B08-12" or "M2-1 to M2-4"; none if it is no range."""
    plain = unicodedata.normalize("NFKC", text).translate(DASHES).strip()
    for dash in re.finditer(r"\s*(?:-|~|〜|\.\.+| to )\s*", plain):
        first, last = (
            re.fullmatch(r"(.*?)([0-9]{1,6})", each) for each in (plain[: dash.start()], plain[dash.end() :])
        )
        if first and last and key(last[1]) in ("", key(first[1])) and 0 < int(last[2]) - int(first[2]) < 1000:
            return [f"{first[1]}{n:0{len(first[2])}}" for n in range(int(first[2]), int(last[2]) + 1)]
    return []
