"""Automorphisms and isomorphisms. A library proposes them, and each is checked whole before use."""

from sharp2sat._base import rates

WORTH_LOADING = 20 * rates.SYMMETRY_LIBRARY  # A quicker count never looks for symmetry.
LEAST_GAIN = 3  # Assignments in a class, on average, from which classes are worth having.
