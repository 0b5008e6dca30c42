"""Which of a table's rows is the header, which are stops, and which are titles or comments."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from tspd.errors import InputError
from tspd.formats import numbers
from tspd.formats.headers import AXES, columns_for, role_of
from tspd.formats.report import ColumnChoice, Columns, Guess, quoted
from tspd.formats.rows import GAPS, MAX_COLUMNS, SPACES, Grid, Row
from tspd.formats.stops import TOO_MANY
from tspd.instance import MAX_CUSTOMERS

PREVIEW_ROWS = 5
MAX_PREAMBLE = 200
_UNIT = re.compile(r"[(\[]?(°|° ?[NE]|deg|(decimal )?degrees|k?m|met(re|er)s|mi|ft)[)\]]?", re.I)


@dataclass(frozen=True)
class Table:
    """`headers` has an entry for each column: empty where the file gives none."""

    grid: Grid
    headers: list[str]
    rows: list[Row]
    notes: list[str] = field(default_factory=list)

    def column(self, index: int) -> list[str]:
        return [row.cell(index) for row in self.rows]

    def labels(self) -> list[str]:
        """Distinct names for the columns."""
        return [
            header[:60]
            if header and self.headers.count(header) == 1 and len(header) <= 60
            else f"{header[:60]} (column {index + 1})"
            if header
            else f"column {index + 1}"
            for index, header in enumerate(self.headers)
        ]

    def choice(self, columns: Columns | None = None) -> ColumnChoice:
        width = range(len(self.headers))
        preview = [[row.cell(index)[:200] for index in width] for row in self.rows[:PREVIEW_ROWS]]
        return ColumnChoice(self.labels(), preview, columns)


def table_of(grid: Grid) -> Table:
    rows = grid.rows
    if sum(not row.marker for row in rows) > MAX_CUSTOMERS + MAX_PREAMBLE:
        raise InputError(TOO_MANY)
    header, start = _header(rows)
    headers = header.uncommented().cells if header else []
    first_is_text = not headers or role_of(headers[0])[0] not in AXES
    table = Table(grid, headers, [])
    for row in rows[start:]:
        if not _is_comment(row, first_is_text):
            table.rows.extend([] if row.cells == headers else [row])
        elif row.uncommented().has_coordinates() and _is_commented_stop(row, headers):
            remark = f"begins with {row.marker}, so it was taken as a comment."
            table.notes.append(Guess(f"{grid.place(row)} {remark}"))
    del table.notes[5:]
    if header and table.rows and _is_units(table.rows[0], headers):
        del table.rows[0]
    if not header:
        table = _without_titles(table)
    return _aligned(table)


def _header(rows: list[Row]) -> tuple[Row | None, int]:
    """The header, if any, and the index of the first row after it."""
    opening = rows[:MAX_PREAMBLE]
    named = [index for index, row in enumerate(opening) if row.names_coordinates()]
    for index in named:
        above = [row for row in opening[:index] if not row.marker and row.has_coordinates()]
        # A title may hold numbers too, but not in the header's own columns.
        if any(_fits(row, opening[index]) for row in above):
            break
        if not opening[index].marker and not _fits(opening[index], opening[index]):
            return opening[index], index + 1
    first = next(
        (i for i, row in enumerate(opening) if _starts_data(row, opening[i + 1 : i + 3])), None
    )
    if first is None:
        raise InputError(
            "No coordinates were found. A table needs a row for each stop, with x and y or with "
            "latitude and longitude."
        )
    for index in reversed(range(first)):
        if not opening[index].marker and _could_head(opening[index], opening[first]):
            return opening[index], index + 1
    commented = [index for index in named if index < first and opening[index].marker]
    if commented and opening[commented[-1]].width <= len(opening[first].cells) + 1:
        return opening[commented[-1]], commented[-1] + 1
    return None, 0


def _starts_data(row: Row, following: list[Row]) -> bool:
    if not row.has_coordinates() or _is_comment(row, first_is_text=True):
        return False
    # pandas heads unnamed columns ',0,1' above an index.
    numbered = ["", *map(str, range(len(row.cells) - 1))]
    return not (row.cells == numbered and following and following[0].cells[0] == "0")


def _fits(row: Row, header: Row) -> bool:
    axes = [i for i, cell in enumerate(header.uncommented().cells) if role_of(cell)[0] in AXES]
    return sum(numbers.is_number(row.cell(index)) for index in axes) >= 2


def _holds_number(cell: str) -> bool:
    return numbers.is_number(cell) or numbers.split_pair(cell) is not None


def _could_head(row: Row, data: Row) -> bool:
    """Whether the row has words above the data's numbers."""
    if row.cells[:2] == ["", "0"] and row.has_coordinates():
        return True
    above = [row.cell(index) for index, cell in enumerate(data.cells) if _holds_number(cell)]
    words = [cell for cell in above if cell and not _is_value(cell)]
    alone = sum(map(bool, row.cells)) == 1 and not role_of(row.cell(row.width - 1))[0].endswith(
        "pair"
    )
    return len(words) >= max(1, len(above) - 1) and not alone and not any(map(_is_value, above))


def _is_value(cell: str) -> bool:
    return _holds_number(cell) or numbers.is_not_finite(cell)


def _is_comment(row: Row, first_is_text: bool) -> bool:
    """'#3 Bakery, 4, 5' and '%{x}, 4, 5' are stops; '# Bakery, 4, 5' is not."""
    rest = row.cells[0].removeprefix(row.marker)
    if not row.marker or not first_is_text or not rest or rest[0].isspace():
        return bool(row.marker)
    if re.fullmatch(r"-?\d*[.,]\d+", rest):
        return True
    others = Row(row.number, row.cells[1:])
    return not (others.has_coordinates() or (rest[0].isdigit() and len(row.cells) > 2))


def _is_units(row: Row, headers: list[str]) -> bool:
    cells = [row.cell(index) for index, name in enumerate(headers) if role_of(name)[0] in AXES]
    return bool(cells) and all(map(_UNIT.fullmatch, cells))


def _is_commented_stop(row: Row, headers: list[str]) -> bool:
    return not headers or row.width <= len(headers)


def _without_titles(table: Table) -> Table:
    """Above the first stop, a row with a value where its numbers are is a faulty stop."""
    first = next(index for index, row in enumerate(table.rows) if row.has_coordinates())
    numeric = [index for index, cell in enumerate(table.rows[first].cells) if _holds_number(cell)]

    def is_title(row: Row) -> bool:
        if table.grid.separator == SPACES:
            return not any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in row.cells) and not all(
                map(_is_value, row.cells)
            )
        return not any(_is_value(row.cell(index)) for index in numeric)

    titles = [row for row in table.rows[:first] if is_title(row)]
    notes = [
        Guess(
            f"{table.grid.place(row)}, {quoted(' '.join(row.cells).strip())}, was taken as a title."
        )
        for row in titles[:5]
    ]
    rows = [row for row in table.rows[:first] if not is_title(row)] + table.rows[first:]
    return Table(table.grid, [], rows, notes + table.notes)


def _aligned(table: Table) -> Table:
    """Refuse a row whose cells may have slipped out of their columns."""
    headers, rows, separator = table.headers, table.rows, table.grid.separator
    if headers and len(rows) > 1 and separator and _has_unheaded_index(table):
        headers = ["", *headers]
    if len(headers) == 1 and separator and role_of(headers[0])[0].endswith("pair"):
        rows = [row._replace(cells=[", ".join(row.cells)]) for row in rows]
    if separator == SPACES:
        rows = [_with_whole_names(row, headers) for row in rows]
    width = len(headers) or (len(rows[0].cells) if rows else 0)
    for row in rows:
        if separator and separator != "\t" and row.width > width:
            hint = "Put quotes round a cell that holds the separator."
            raise InputError(
                f"{table.grid.place(row)} has {row.width} cells where {width} are expected. {hint}"
            )
        if separator in (GAPS, SPACES) and _lacks_a_value(row, headers, rows[0]):
            raise InputError(
                f"{table.grid.place(row)} has {row.width} of {width} cells: a value is missing."
            )
    width = max([0, *(row.width for row in [Row(0, headers), *rows])])
    if width > MAX_COLUMNS:
        raise InputError(f"The table has more than {MAX_COLUMNS} columns.")
    return Table(table.grid, (headers + [""] * width)[:width], rows, table.notes)


def _has_unheaded_index(table: Table) -> bool:
    """R and pandas print row numbers with no header above them."""
    longer = all(len(row.cells) > len(table.headers) for row in table.rows)
    return (
        longer
        and any(row.width > len(table.headers) for row in table.rows)
        and is_index(table.column(0))
    )


def is_index(cells: list[str]) -> bool:
    return any(cells == [str(n) for n in range(start, start + len(cells))] for start in (0, 1))


def _lacks_a_value(row: Row, headers: list[str], first: Row) -> bool:
    """Between spaces an empty cell leaves no trace, so only trailing text may be missing."""
    if not headers:
        return any(map(numbers.is_number, first.cells[row.width :]))
    optional = ("name", "depot", "truck-only", "no-fly")
    return any(role_of(header)[0] not in optional for header in headers[row.width :])


def _with_whole_names(row: Row, headers: list[str]) -> Row:
    """Put together a name that was cut at its spaces."""
    cells, extra = row.cells, len(row.cells) - len(headers)
    if not headers:
        runs = groupby(cells, key=_is_value)
        cells = [cell for value, run in runs for cell in (run if value else [" ".join(run)])]
    elif extra > 0 and (names := columns_for(headers, "name")):
        start, end = names[0], names[0] + extra + 1
        # 'Bakery 1.5 2.5 7' has a value too many, not the name 'Bakery 1.5'.
        if not any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells[start:end]):
            cells = [*cells[:start], " ".join(cells[start:end]), *cells[end:]]
    return row._replace(cells=cells)
