"""The one door to a logbook. `Logbook` is public; `Desk` adds what fieldlog's own front ends need."""

from fieldlog.logbook.book import Logbook
from fieldlog.logbook.desk import Desk

__all__ = ["Desk", "Logbook"]
