"""Plots. Each is one Vega-Lite specification, which serves files and the browser alike.

`draw` chooses the axes and the data. `design_space` draws many scenarios, `one_result` a stack or
SPT's steps, and `gains` a comparison, all in one `style`. `figure` renders and saves a plot.
"""
