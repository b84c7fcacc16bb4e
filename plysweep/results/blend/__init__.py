"""Blending stored panels into one structure. `solver/blend` has the search.

question    which panels, the search, and a row for each panel
neighbours  the table of which panels touch
overview    the answer, for people
ply_files   the ply table as xlsx, CSV, a drawing or Nastran cards
saving      the blended panels as a campaign of layups to check
"""
