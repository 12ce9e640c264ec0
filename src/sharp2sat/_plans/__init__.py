"""Plans as plain data: what the planner makes, and what the executor runs."""
