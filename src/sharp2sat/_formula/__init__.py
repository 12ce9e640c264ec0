"""Formulas, and the graphs and families that they are built from."""
