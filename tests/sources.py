"""Files to import, and what they would bring."""

import io

import openpyxl

from fieldlog.importers import Options, plan_import
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.records import KINDS


def planned(book, content, kind="shop", given=None, **options):
    given = {"place": "Bay 1"} if given is None else given
    source = Upload("log.csv", content.encode() if isinstance(content, str) else content)
    return plan_import(book, source, Options(KINDS[kind], given, **options))


def readings(plan):
    return [(each.record.at, each.record.air_temp, each.record.rh) for each in plan.rows]


def workbook(*rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(content := io.BytesIO())
    return content.getvalue()


def sheets(**named):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in named.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()
