"""Reads and writes files. `formats` has the table of all that can be read."""
