"""The mechanics of a laminated plate. Nothing here reads a file, or needs the compiler.

materials   ply properties, and `cloth` for what a result says of a woven one
notation    layups from text, and `printing` for the way back
lamination  lamination parameters, in which stiffness and every bound are linear
stiffness   the ABD matrices
load_hull   which of many load cases can govern
buckling/   the closed form, and the Ritz method
failure/    first-ply failure, with a file for each criterion
"""
