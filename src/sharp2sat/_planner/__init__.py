"""Chooses an engine and an order for each component, by predicted cost.

Planning counts its own work in predicted seconds and never reads the clock, so the same formula
gets the same plan every time.
"""
