"""Tells a label that a scanner types from a person's typing, whatever has the focus."""

from collections.abc import Callable

from textual import events

from fieldlog.records.labels import PREFIX


class Scanner:
    def __init__(self, scanned: Callable[[str], object]) -> None:
        self._scanned = scanned
        self._held: list[events.Key] = []

    @property
    def text(self) -> str:
        return "".join(each.character or "" for each in self._held)

    def sift(self, key: events.Key) -> list[events.Key]:
        """The keys to pass on now. Those that may begin a label are held back until it is clear."""
        if self.text.startswith(PREFIX) and key.key in ("enter", "tab", "escape"):
            return self.release()
        self._held.append(key)
        if key.is_printable and (PREFIX.startswith(self.text) or self.text.startswith(PREFIX)):
            return []
        return self.release()

    def release(self) -> list[events.Key]:
        text, held, self._held = self.text, self._held, []
        if not text.startswith(PREFIX):
            return held
        self._scanned(text.strip())
        return []
