"""Small workbooks that would be vast if they were laid out."""

import io
import zipfile

import pytest
import xlsxwriter
import xlwt

from fieldlog import InputError
from fieldlog.importers.spreadsheets import sheets


def xlsx(far):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        (sheet := book.add_worksheet()).write_row(0, 0, ["rh", 60])
        sheet.write("AL1048576", far, book.add_format({"border": 1}))
    return file.getvalue()


def xls(far):
    (sheet := (book := xlwt.Workbook()).add_sheet("a")).write(0, 0, "rh")
    sheet.write(0, 1, 60)
    sheet.write(65535, 40, far, xlwt.easyxf("border: left thin"))
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(far):
    rh = '<table:table-cell office:value-type="string"><text:p>rh</text:p></table:table-cell>'
    sixty = '<table:table-cell office:value-type="float" office:value="60"{}/>'
    rest = (sixty if far else "<table:table-cell{}/>").format(' table:number-columns-repeated="16384"')
    rows = f"<table:table-row>{rh}{sixty.format('')}</table:table-row>"
    rows += f'<table:table-row table:number-rows-repeated="1048575">{rest}</table:table-row>'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<a><table:table table:name="a">{rows}</table:table></a>')
    return file.getvalue()


@pytest.mark.parametrize("make", [xlsx, xls, ods])
def test_a_far_off_value_is_named_and_far_off_borders_are_nothing(make):
    assert [each.rows for each in sheets(make(None))] == [[["rh", "60"]]]
    with pytest.raises(InputError, match=r"reaches to row (1048576|65536)"):
        list(sheets(make("x")))
