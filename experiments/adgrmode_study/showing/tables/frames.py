"""A frame that a notebook has worked out, as a table whose CSV has a number a cell."""

from collections.abc import Mapping

import pandas as pd

from adgrmode_study.labels import shown
from adgrmode_study.showing.display import Entry, Table, Values


def frame_table(
    frame: pd.DataFrame,
    title: str,
    caption: str,
    formats: str | Mapping[str, str] = "{}",
    bold: pd.DataFrame | None = None,
) -> Table:
    """``frame`` as it stands. Its index heads the rows, with any second level in small type.

    Args:
        formats: For :class:`Values`: one for all columns, or one for each that needs it.
        bold: Of the same shape as ``frame``, and true where a value is to stand out.
    """
    if isinstance(formats, str):
        formats = dict.fromkeys(frame.columns, formats)
    rows = []
    for i, (key, *values) in enumerate(frame.itertuples()):
        name, detail = key if isinstance(key, tuple) else (key, "")
        row = [Entry(Values("{}", {frame.index.names[0] or "": shown(name)}), detail)]
        for j, (column, value) in enumerate(zip(frame.columns, values, strict=True)):
            text = Values(formats.get(column, "{}"), {"": value})
            row.append(Entry(text, best=bold is not None and bool(bold.iloc[i, j])))
        rows.append(row)
    return Table(title, caption, ["", *frame.columns], rows)
