"""An xlsx file as sheets, measured before it is unpacked."""

import io
import re
from zipfile import ZipFile

from cbtso.core import limits
from cbtso.core.errors import InputError, Problem
from cbtso.tables.cells import Sheet

# A cell that holds something. Formatting alone takes no memory.
_FILLED = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["'][^>]*+(?<!/)>""")
# Any writer may put a prefix before the names of elements, and attributes in any order.
_CELL = re.compile(rb"<((?:\w+:)?)c(\s[^<>]*+|)(?<!/)>((?:[^<]++|<(?!/?\1c[\s>]))*+)</\1c\s*>")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
_RESULT = re.compile(rb"<(?:\w+:)?(?:v|t)(?:\s[^>]*?)?(?:/>|>([^<]*))")
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w*)["']""")
_ERROR = re.compile(rb"""\st\s*=\s*["']e["']""")
_AWAITS_CALCULATION = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")


def workbook_sheets(data: bytes, file: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        book = CalamineWorkbook.from_filelike(_checked(data, file))
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        return [
            Sheet(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False), file)
            for name in names
        ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # damage surfaces from zip, zlib and XML, and as a panic in Rust
        cause = "this is not an xlsx workbook, or it is damaged"
        raise InputError(Problem(cause, "Open it and save it again as .xlsx.", file)) from None


def _checked(data: bytes, file: str) -> io.BytesIO:
    """A copy that is within the limits, and whose failed formulas do not read as empty."""
    copy, cells = io.BytesIO(), 0
    with ZipFile(io.BytesIO(data)) as source, ZipFile(copy, "w") as target:
        source.getinfo("[Content_Types].xml")
        if sum(part.file_size for part in source.infolist()) > limits.UNZIPPED_BYTES:
            cause = (
                f"the workbook unzips to more than {limits.UNZIPPED_BYTES // limits.MEGABYTE} MB"
            )
            raise InputError(Problem(cause, "Copy the table to a new workbook.", file))
        main = [part for part in source.namelist() if part.endswith("/workbook.xml")]
        calculated = not any(_AWAITS_CALCULATION.search(source.read(part)) for part in main)
        for part in {part.filename: part for part in source.infolist()}.values():
            if not part.filename.endswith((".xml", ".rels")):
                continue
            with source.open(part) as stream:
                content = stream.read(part.file_size)
            if b"sheetData" in content:
                cells += _extent(content)
                content = _failures_as_text(content, calculated)
            target.writestr(part.filename, content)
    if cells > limits.CELLS:
        cause = f"the workbook spans more than {limits.CELLS:,} cells"
        fix = "Delete stray cells far below or beside the table: Ctrl+End finds the last."
        raise InputError(Problem(cause, fix, file))
    copy.seek(0)
    return copy


def _extent(sheet: bytes) -> int:
    """Count the cells from A1 to the last filled row and column.

    The reader holds them all in memory.
    """
    filled = _FILLED.findall(sheet)
    width = max(map(_column_number, {letters for letters, _ in filled}), default=0)
    return width * max(map(int, {digits for _, digits in filled}), default=0)


def _column_number(letters: bytes) -> int:
    return sum(26**place * (code - 64) for place, code in enumerate(letters.upper()[::-1][:8]))


def _failures_as_text(sheet: bytes, calculated: bool) -> bytes:
    """Turn errors, and formulas with no result, into text such as `#REF!`.

    A program that cannot calculate leaves "" or 0 as the result, and marks the workbook.
    """

    def shown(cell: re.Match[bytes]) -> bytes:
        prefix, attributes, content = cell.groups()
        is_error = _ERROR.search(attributes)
        if not (is_error or _FORMULA.search(content)):
            return cell[0]
        saved, kind = _RESULT.search(content), _TYPE.search(attributes)
        result = (saved[1] or b"").strip() if saved else b""
        is_text = saved and kind and kind[1] in (b"str", b"inlineStr")
        has_result = (result or is_text) if calculated else result not in (b"", b"0")
        if has_result and not is_error:
            return cell[0]
        parts = (prefix, _TYPE.sub(b"", attributes), prefix)
        text = result if has_result else b"#UNCALCULATED!"
        return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (*parts, text, prefix, prefix)

    return _CELL.sub(shown, sheet) if _FORMULA.search(sheet) or _ERROR.search(sheet) else sheet
