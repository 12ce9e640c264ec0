"""Chooses a plan for each component, by predicted cost.

Planning counts its own work in predicted seconds, so the same formula gets the same plan every
time. The clock only ends a race that has far outlasted that count, or nears a time limit.
"""
