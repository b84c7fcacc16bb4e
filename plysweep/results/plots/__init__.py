"""Plots. Each is one Vega-Lite specification, which serves files and the browser alike.

`draw` chooses the axes and the data. `design_space` draws many scenarios from their `channels` and
`groups`, `band_curves` the bands, `one_result` a stack or SPT's steps, and `gains` a comparison,
all in one `style`. `layout` fits a plot to a size, and `figure` renders and saves it, with the
signs in `fonts`.
"""
