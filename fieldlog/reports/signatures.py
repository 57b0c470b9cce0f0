"""Signatures in a report."""

from collections.abc import Iterable
from contextlib import suppress

from fieldlog import pictures
from fieldlog.i18n import _
from fieldlog.logbook.writing.signing import coverage, in_words
from fieldlog.records import Entry
from fieldlog.records.housekeeping import Signature
from fieldlog.reports.listing import finding_lines, tick
from fieldlog.reports.pdf_builder import Row, Signer
from fieldlog.reports.report import Report
from fieldlog.rules import Verdict
from fieldlog.rules.judge import judge


def signer(report: Report, entry: Entry[Signature]) -> Signer:
    """For a sheet's line."""
    ledger, picture = report.ledger, None
    for file in entry.attachments[:1]:
        with suppress(Exception):  # the decoders raise all sorts, and no attachment may stop a report
            next(pictures.pages(report.repository.attachment(file), 600)).save(path := report.pdf.new_file(".png"))
            picture = path.name
    said = " ".join(each.message for each in judge(ledger, entry))
    return Signer(f"{said} {ledger.time(entry.at)}", picture)


def signature_table(report: Report, entries: Iterable[Entry[Signature]]) -> None:
    repository, ledger = report.repository, report.ledger

    def row(entry: Entry[Signature]) -> Row:
        left_out = [
            (verdict, text) for verdict, text, _other in coverage(repository, entry.record) if verdict != Verdict.PASS
        ]
        how = " ".join(each.message for each in judge(ledger, entry) if each.verdict == Verdict.PASS)
        cells = (f"{in_words(repository, entry)} {how}", entry.record.meaning, tick(ledger, entry))
        return Row(cells, [*finding_lines(ledger, entry), *left_out], report.anchor_for(entry))

    columns = ((_("What is signed"), 11), (_("Meaning"), 6), ("", 0.6))
    report.pdf.table(columns, map(row, entries), _("No digital signature is recorded."))
