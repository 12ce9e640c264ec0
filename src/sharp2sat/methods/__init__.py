"""Published counting methods for special classes of formulas, a module for each.

The modules are `transfer_matrix`, `transfer_lists`, `series_parallel`, `charges`, `falsifying` and
`spanning_tree`. They take formulas without weights, projection or a multiplier.

>>> from sharp2sat.methods import charges
>>> charges.count([(1, 2), (-2, 3)])
4
"""
