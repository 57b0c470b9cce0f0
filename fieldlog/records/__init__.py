"""One model for each kind of entry. Importing a module here registers its kinds."""

# isort: off
from fieldlog.records.base import KINDS, Record, kind_named
from fieldlog.records import spaces, coating, laminating, testing, asbuilt, general, drawings, housekeeping
from fieldlog.records.entry import AnyEntry, Attachment, Entry, is_a, of_kind, shown, summary

__all__ = [
    "KINDS",
    "AnyEntry",
    "Attachment",
    "Entry",
    "Record",
    "asbuilt",
    "coating",
    "drawings",
    "general",
    "housekeeping",
    "is_a",
    "kind_named",
    "laminating",
    "of_kind",
    "shown",
    "spaces",
    "summary",
    "testing",
]
