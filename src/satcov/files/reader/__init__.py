"""The one reader of tables that people write: of element sets, of curves and of shells.

`cells` says what a cell or a heading holds, `layout` finds the delimiter and the header, `rows`
streams the rows, and `table` gathers a small table into columns.
"""
