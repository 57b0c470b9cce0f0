"""Text on its way to a terminal, where a file's escape codes would be obeyed, and lines must be broken."""

import re

from rich import _wrap

_CONTROLS = [code for code in (*range(0x20), *range(0x7F, 0xA0)) if chr(code) not in "\n\t"]
_MARKED, _DROPPED = dict.fromkeys(_CONTROLS, "\ufffd"), dict.fromkeys(_CONTROLS)
_WORD = re.compile(
    r"""\s* [（「【]*
    (?: [ァ-ヶー]+ | [^\s\u3000-\u30ff\u4e00-\u9fff\uff00-\uffef]+ | \S )  # in katakana, in letters, or one character
    (?: (?<=\d) [ ] (?: % | °C | µm ) )?  # a figure keeps its unit
    [、。，・：？！）」】ゃゅょっ)\],.:;]* \s*  # what may not begin a line
    """,
    re.VERBOSE,
)


def wrap_japanese() -> None:
    """Rich and Textual break a line only at a space, which leaves Japanese in scraps. Neither has a setting for it."""
    _wrap.re_word = _WORD


def with_controls_marked(text: str) -> str:
    return text if text.isprintable() else text.translate(_MARKED)


def without_controls(text: str) -> str:
    """For text that has been laid out already, with no room for them."""
    return text if text.isprintable() else text.translate(_DROPPED)
