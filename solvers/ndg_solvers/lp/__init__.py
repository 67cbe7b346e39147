"""A small dual simplex method for the linear programs of a search tree.

A tree solves thousands of programs that differ by a few rows. Handing each to a solver costs more than solving it, and
CBC would need a process for each. Nothing here has to be trusted: a bound is recomputed from the dual values alone.
"""
