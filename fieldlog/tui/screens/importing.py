"""Importing a file, with a preview before anything is saved."""

from pathlib import Path

from fieldlog.tui.page import Page


class ImportPage(Page[None]):
    def __init__(self, path: Path | None = None) -> None:
        super().__init__()
        self._path = path
