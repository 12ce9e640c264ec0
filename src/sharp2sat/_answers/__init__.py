"""The questions, one a module. Each runs the same pieces under its own weights or number type."""
