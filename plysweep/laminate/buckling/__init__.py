"""Linear buckling of a flat rectangular plate.

The buckling factor is the least, over all deflected shapes, of strain energy over the work of the
loads. For one shape that quotient is linear in the lamination parameters, so every shape gives a
*plane* (see `lamination`) that lies on or above the factor of every layup.

closed_form  simply supported, no shear: the planes of the sine modes
classical    the classical theory with any edges and loads, by the Ritz method on `polynomials`
refined      the theory with D16, D26 and transverse shear, by the Ritz method on `three_fields`
estimate     that theory's factor for a simply supported plate without shear, in closed form
shape_space  a small model of that theory, from the shapes found so far
screening    which of many load cases need solving
loads        principal loads, and the waves that they cause
eigen        the least eigenvalues of a banded pencil
"""
