"""Periodic formulas: strips with their transfer operators, and lattices."""

LATTICES = ("grid", "king", "triangular", "honeycomb", "kagome")
PERIODIC_PROBLEMS = ("independent-sets", "vertex-covers", "matchings", "down-sets")
