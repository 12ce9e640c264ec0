"""Automorphisms and isomorphisms. A library proposes them, and each is checked whole before use."""

LOADING_SECONDS = 0.012  # For this package and the library.
WORTH_LOADING = 20 * LOADING_SECONDS  # A quicker count never looks for symmetry.
LEAST_GAIN = 3  # Assignments in a class, on average, from which classes are worth having.
