"""The one door to a logbook. `Logbook` is public; `AppLogbook` adds what fieldlog's own front ends need."""

from fieldlog.logbook.app_logbook import AppLogbook
from fieldlog.logbook.book import Logbook

__all__ = ["AppLogbook", "Logbook"]
