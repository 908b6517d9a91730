"""A DataFrame as the columns of a table."""

import pandas as pd

from satcov.files.reader.table import INDEX, Column, Table


def frame_table(frame: pd.DataFrame, place: str) -> Table:
    """The index is a column too, unless it can only be the rows' numbers."""
    # pandas calls a column with no name by its position.
    names = ["" if str(name) == str(at) else str(name) for at, name in enumerate(frame.columns)]
    places = [f"{place}, row {row}" for row in frame.index]
    index = frame.index
    if any(index.names) or len(names) == 1 or index.dtype.kind == "f":
        names = [str(name or INDEX) for name in index.names] + names
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for at, name in enumerate(names):
        cells = [str(cell).strip() for cell in frame.iloc[:, at]]
        columns.append(Column(at + 1, name, cells, places))
    return Table(place, columns)
