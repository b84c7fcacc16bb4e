"""The sequential permutation table (SPT) method of Jing, Sun and Silberschmidt (2016).

algorithm  the paper's Steps 1 to 11
sequence   its Algorithm 1, which orders the plies and repairs their contiguity
heuristic  running it on one scenario
trace      its steps, for people to read
"""
