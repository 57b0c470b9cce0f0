"""Pure functions from records and a rule pack to findings. Importing a module here registers its checks."""

# isort: off
from fieldlog.rules.findings import Blocker, Finding, Requirement, State, Status, Verdict
from fieldlog.rules import integrity, nonconformity, survey, signatures  # noqa: F401
from fieldlog.rules.coating import scope, climate, surface, salt, coat, film, inspection, placing, settling  # noqa: F401
from fieldlog.rules.coating.owed import ship, primer, preparation, paint, readings, remedies, damage, record  # noqa: F401
from fieldlog.rules.laminating import shop, lots, mix, layup, bond, laminate, materials  # noqa: F401
from fieldlog.rules.laminating import curing, allowance, settling as _settling  # noqa: F401
from fieldlog.rules.laminating.owed import conditions, part, tests, ship as _boat  # noqa: F401
from fieldlog.rules.asbuilt import measurement, plating, sandwich, framing, steel, tank_tests  # noqa: F401

__all__ = ["Blocker", "Finding", "Requirement", "State", "Status", "Verdict"]
