"""Text on its way to a terminal, where a file's escape codes would be obeyed."""

_CONTROLS = [code for code in (*range(0x20), *range(0x7F, 0xA0)) if chr(code) not in "\n\t"]
_MARKED, _DROPPED = dict.fromkeys(_CONTROLS, "\ufffd"), dict.fromkeys(_CONTROLS)


def with_controls_marked(text: str) -> str:
    return text if text.isprintable() else text.translate(_MARKED)


def without_controls(text: str) -> str:
    """For text that has been laid out already, with no room for them."""
    return text if text.isprintable() else text.translate(_DROPPED)
