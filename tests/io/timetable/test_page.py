import io
import re
import zipfile

import xlsxwriter

from cbtso.io.workbook.page import Page

VALUES = ["007", 7, "7", 0.25, "=1+1", " <a> & መገናኛ", 0]


def parts(page_class, write):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        page = book.add_worksheet("Day", page_class)
        looks = [book.add_format({"bold": True}), book.add_format({"italic": True})]
        for row in range(20):
            for column in range(30):
                write(page, row, column, VALUES[(row + column) % 7], looks[row % 2])
        assert write(page, 2**20, 0, "007", looks[0]) == -1
        assert write(page, 2**20, 0, "new", looks[0]) == -1
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if name.startswith("xl/")]
        return {name: re.sub(rb' spans="[^"]*"', b"", archive.read(name)) for name in names}


def stock_write(page, row, column, value, look):
    write = page.write_string if isinstance(value, str) else page.write_number
    return write(row, column, value, look)


def test_repeated_cells_give_the_stock_worksheets_file():
    assert parts(Page, Page.write_plain) == parts(None, stock_write)
