"""Bounds, heuristics and a flow model that hold for any cost that never falls.

The search over equilibria is the same as for affine costs. These parts take the place of its affine shortcuts.
"""
