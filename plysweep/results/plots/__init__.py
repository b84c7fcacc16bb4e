"""Plots. Each is one Vega-Lite specification, which serves files and the browser alike."""
