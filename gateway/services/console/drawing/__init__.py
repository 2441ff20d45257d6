"""The signalling diagram.

`cells` divides a layout's track, and `grid` gives each cell a column and a row, by `columns` and
`rows`. `shapes` says what room a cell needs, `spacing` finds it that room, and `strokes` lays the
rails. `sheets` puts it all on a `canvas`, as `figures` does for a site with no layout. `bands` cuts
the result to the width of a page.
"""
