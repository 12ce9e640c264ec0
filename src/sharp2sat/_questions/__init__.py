"""The questions, one a module.

Each takes a `Pipeline`, which simplifies and plans its formula once, and a `Question`, which holds
the options. It runs the same pieces under its own weights or number type.
"""
