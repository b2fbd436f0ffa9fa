"""The quick ways through long, regular tables, which make no Python string for each cell.

Each gives None for anything unusual. The caller then splits rows, which can name a bad line.
"""

import io
import re
from collections.abc import Collection

import numpy as np

from gt_lcc.io.options import WHITESPACE

_NAME_SIZES = (16, 32, 64)


def number_columns(text: str, delimiter: str) -> list[np.ndarray] | None:
    """The columns of a full table of numbers, unless a spelling such as 007 would be lost."""
    import pandas as pd

    data = b"\n" + text.encode()
    blanks = b" \t" if delimiter == WHITESPACE else delimiter.encode()
    if delimiter in "0123456789.eE+-" or data.translate(None, b"0123456789.eE+-\n" + blanks):
        return None
    cells = data.translate(bytes.maketrans(blanks, b"\n" * len(blanks)))
    if re.search(rb"\n(?:0[0-9]|\+|-0(?!\.))", cells) or not delimiter.isascii():
        return None
    try:
        table = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if delimiter == WHITESPACE else delimiter,
            header=None,
            low_memory=False,
            float_precision="round_trip",
        )
    except (ValueError, OverflowError):
        return None
    columns = [table[label].to_numpy() for label in table]
    full = all(column.dtype.kind in "if" and not np.isnan(column).any() for column in columns)
    return columns if full else None


def name_columns(
    text: str, delimiter: str, width: int, names: Collection[int], weight: int | None
) -> list[np.ndarray] | None:
    """The columns of a full table, with names as padded UTF-8. Only the named ones are whole."""
    data = text.strip("\n").encode()
    if data.count(b'"') % 2:
        return None
    if delimiter == WHITESPACE:
        data = data.replace(b"\t", b" ")
    for size in _NAME_SIZES:
        kinds = [f"S{size}" if k in names else "f8" if k == weight else "S1" for k in range(width)]
        try:
            # Latin-1 passes the bytes through unchanged.
            table = np.loadtxt(
                io.BytesIO(data),
                dtype=",".join(kinds),
                delimiter=delimiter,
                comments=None,
                quotechar='"',
                encoding="latin-1",
                ndmin=1,
            )
        except (ValueError, TypeError):
            return None
        if len(table) != data.count(b"\n") + 1:  # a quote may have swallowed rows
            return None
        columns = [np.ascontiguousarray(table[f"f{k}"]) for k in range(width)]
        if not any(columns[k].view(np.uint8)[size - 1 :: size].any() for k in names):
            return columns  # no name fills its field, so none was cut short
    return None
