"""All that screens and commands know of the rules: typed views of a logbook, and the types and words that those use."""

from fieldlog.logbook.views.entry import EntryView
from fieldlog.logbook.views.ship import ShipView
from fieldlog.rules import Blocker, Finding, Requirement, State, Status, Verdict
from fieldlog.rules.board import DUE, WORST_FIRST, Cell, Row, worst_cell
from fieldlog.rules.coating.film import NINETY_TEN, readings_required, statistics
from fieldlog.rules.coating.histogram import histogram
from fieldlog.rules.coating.spots import Target
from fieldlog.rules.coating.stages import stage_order, stage_title
from fieldlog.rules.coating.standards import SSPC
from fieldlog.rules.explain import MARKS, expected, hint, is_asked, picked_rule, rules_for
from fieldlog.rules.findings import SEVERITY, verdict_of, worst
from fieldlog.rules.laminating.owed.part import STAGE_TITLES
from fieldlog.rules.laminating.trace import COLUMNS as TRACE_COLUMNS
from fieldlog.rules.owing import Owed
from fieldlog.rules.pack import Pack, shipped_pack, shipped_version
from fieldlog.rules.status import status_of

__all__ = [
    "DUE",
    "MARKS",
    "NINETY_TEN",
    "SEVERITY",
    "SSPC",
    "STAGE_TITLES",
    "TRACE_COLUMNS",
    "WORST_FIRST",
    "Blocker",
    "Cell",
    "EntryView",
    "Finding",
    "Owed",
    "Pack",
    "Requirement",
    "Row",
    "ShipView",
    "State",
    "Status",
    "Target",
    "Verdict",
    "expected",
    "hint",
    "histogram",
    "is_asked",
    "picked_rule",
    "readings_required",
    "rules_for",
    "shipped_pack",
    "shipped_version",
    "stage_order",
    "stage_title",
    "statistics",
    "status_of",
    "verdict_of",
    "worst",
    "worst_cell",
]
