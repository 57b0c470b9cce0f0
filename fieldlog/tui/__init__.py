"""The app, for a terminal or (through `fieldlog.tablet`) a browser."""

from fieldlog.tui.app import FieldlogApp

__all__ = ["FieldlogApp"]
