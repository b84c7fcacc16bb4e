"""Mechanics of laminated plates, in N, mm and MPa. No I/O."""
