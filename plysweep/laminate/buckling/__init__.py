"""Linear buckling of a flat rectangular plate.

The buckling factor is the least, over all deflected shapes, of strain energy over the work of the
loads. For one shape that quotient is linear in the lamination parameters, so every shape gives a
*plane* (see `lamination`) that lies on or above the factor of every layup.

closed_form  simply supported, no shear: the planes of the sine modes
classical    any edges and loads, by the Ritz method
polynomials  the Ritz basis along one side
eigen        the least eigenvalue of a banded pencil
"""
