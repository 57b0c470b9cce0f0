"""Printing requirements, with their states and their evidence."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from rich.text import Text

from fieldlog.cli.output import badge, headline, say
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.reasons import Reasons
from fieldlog.logbook.views import Requirement, State
from fieldlog.records.specs import short_id

_READABLE = 150  # requirements; beyond that, each subject gets one line
_SHOWN = 6  # of the gaps of one new requirement


def _grouped(requirements: Iterable[Requirement], by: Callable[[Requirement], str]) -> dict[str, list[Requirement]]:
    groups: dict[str, list[Requirement]] = {}
    for each in requirements:
        groups.setdefault(by(each), []).append(each)
    return groups


def _tally(requirements: Iterable[Requirement]) -> str:
    counts = Counter(each.state for each in requirements)
    return "  ".join(f"{state.label} {counts[state]}" for state in State if counts[state])


def print_reasons(book: AppLogbook, reasons: Reasons, *, brief: bool) -> None:
    zone, summed = book.view().zone, brief and len(reasons.requirements) > _READABLE
    for subject, own in _grouped(reasons.requirements, lambda each: each.subject).items():
        if summed:
            say(f"{subject}:  {_tally(own)}")
            continue
        lines: list[str | Text] = [f"\n{subject}"]
        for each in own:
            lines += ["\n  ", badge(each.state.verdict, each.state.label), f"  {each.title} [{each.id}; {each.clause}]"]
            lines += (f"\n      ! {gap.message.removeprefix(f'{subject}: ')}" for gap in each.owed)
            lines += (f"\n      {headline(book.get(entry_id), zone)}" for entry_id in each.evidence)
        say(*lines)
    if summed:
        say("\n", _("Name one of these for its requirements and their evidence."))
    if reasons.faults:
        say("\n", _("Faults that stand"))
    for fault in reasons.faults:
        say("  ", badge(fault.verdict), f"  {fault.message} [{fault.clause}; {short_id(fault.entry_id or '')}]")


def print_new_requirements(requirements: Sequence[Requirement]) -> None:
    groups = _grouped(requirements, lambda each: each.id)
    say("\n", _("Requirements that are new, or ask for more: {count}.", count=len(groups)))
    for name, own in groups.items():
        gaps = [gap.message for each in own for gap in each.owed]
        say(f"  {own[0].title.partition(' – ')[0]} [{name}; {own[0].clause}]  {_tally(own)}")
        for text in gaps[:_SHOWN]:
            say("      ! ", text)
        if len(gaps) > _SHOWN:
            say("      ", _("… and {count} more", count=len(gaps) - _SHOWN))
