"""A grid with some of its cells put right."""

from collections.abc import Sequence
from dataclasses import replace

from springqc.measurements.formats.grid import Grid
from springqc.measurements.options import Mend


def mended(grid: Grid, mends: Sequence[Mend]) -> Grid:
    own = [x for x in map(Mend._make, mends) if grid.file and (x.file, x.sheet) == (grid.file.digest, grid.sheet)]
    if not own:
        return grid
    cells = [list(row) for row in grid.records()]
    looks = replace(grid.looks, flaws=dict(grid.looks.flaws), stale=set(grid.looks.stale), words=dict(grid.looks.words))
    rows = {grid.number(row): row for row in range(len(cells))}
    columns = {grid.column_number(column): column for column in range(max(map(len, cells)))}
    for mend in own:
        row, column = (mend.column, mend.row) if grid.across else (mend.row, mend.column)
        if row in rows and column in columns:
            line, at = cells[rows[row]], columns[column]
            line += [""] * (at + 1 - len(line))
            line[at] = mend.text
            looks.stale.discard((rows[row], at))
            looks.words.pop((rows[row], at), None)
            if looks.flaws.get((rows[row], at)) == "uncalculated":
                del looks.flaws[rows[row], at]
    return replace(grid.with_cells(cells), looks=looks)
