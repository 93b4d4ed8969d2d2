"""Format a table as plain text, which looks the same in a terminal, a pipe and a log."""

from collections.abc import Iterator, Sequence


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> Iterator[str]:
    """Yield one line for each row. The first `left` columns align left, and the others right."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        pads = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (row[n] + pad if n < left else pad + row[n] for n, pad in enumerate(pads))
        yield "  ".join(cells).rstrip()
