"""Pure functions from records and a rule pack to findings. Importing a module here registers its checks."""

# isort: off
from fieldlog.rules.findings import Blocker, Finding, Status, Verdict
from fieldlog.rules import integrity, survey, signatures  # noqa: F401
from fieldlog.rules.coating import scope, climate, surface, salt, coat, film, inspection  # noqa: F401
from fieldlog.rules.coating import checklist as _coating  # noqa: F401
from fieldlog.rules.laminating import shop, lots, mix, layup, bond, laminate, materials  # noqa: F401
from fieldlog.rules.laminating import checklist as _laminating  # noqa: F401
from fieldlog.rules.asbuilt import measurement, plating, framing, steel  # noqa: F401

__all__ = ["Blocker", "Finding", "Status", "Verdict"]
