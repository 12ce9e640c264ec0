"""Counts that are out of reach: proven bounds, and statistical estimates. Both use the clock."""
