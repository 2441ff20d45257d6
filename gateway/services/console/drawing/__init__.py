"""The track diagram of a site that has a layout.

`cells` divides the track, `columns` and `rows` put it on a grid, `grid` fills the gaps, `bands`
cuts it to the width of a page, and `sheets` and `strokes` give what a template draws.
"""
