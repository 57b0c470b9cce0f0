"""Every word that a logbook holds, so that a search for one that it does not hold need read no entry."""

import re
from collections.abc import Iterable, Iterator, Mapping
from string import ascii_lowercase, ascii_uppercase
from typing import Any

from fieldlog.store.file import Store

_NOTE = "search words"
_FOLDED = str.maketrans(ascii_uppercase + "123456789", ascii_lowercase + "0" * 9)  # so that few differ
_LETTER = re.compile(r"[^\W\d]")


def texts_of(content: Mapping[str, Any]) -> Iterator[str]:
    """Of a parsed body. A list of figures has none."""
    for value in (*content["fields"].values(), content.get("reason")):
        if isinstance(value, str):
            yield value
        elif isinstance(value, list | dict) and _LETTER.search(text := " ".join(map(str, value))):
            yield text


def with_texts(store: Store, since: int, mark: int, texts: Iterable[str]) -> dict[str, object]:
    """The note for all up to `mark`, given the `texts` that arrived after `since`. None, if the rest is not noted."""
    noted, known = store.recall(_NOTE).get("", (0, "")) if since else (0, "")
    words = {*known.split(), *" ".join(texts).translate(_FOLDED).split()}
    return {_NOTE: (mark, " ".join(words)) if noted >= since else None}


def lacking_until(store: Store, word: str) -> int:
    """A mark up to which no entry holds `word`; else 0."""
    if not _LETTER.search(word) or re.fullmatch("[0-9a-fA-F]{6,}", word):  # a figure, or an id
        return 0
    noted, known = store.recall(_NOTE).get("", (0, ""))
    return 0 if word.translate(_FOLDED) in known else int(noted)
