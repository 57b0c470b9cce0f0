"""The one door to a logbook. `Logbook` is public; `Desk` adds what fieldlog's own front ends need."""

from fieldlog.logbook.app_logbook import Desk
from fieldlog.logbook.book import Logbook

__all__ = ["Desk", "Logbook"]
