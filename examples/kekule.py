"""The Kekule structures of C60, and Pauling's bond orders.

A Kekule structure is a perfect matching, and so a largest one. A bond's order is the share of the
structures in which it is double.
"""

from collections import Counter

from c60 import bonds

import sharp2sat as s2

best = s2.best(s2.matchings(bonds))
print(f"{best.value} double bonds in each of {best.ties:,} Kekule structures")
for order, number in sorted(Counter(best.marginals().values()).items(), reverse=True):
    print(f"{number} bonds of order {order}")
(structure,) = best.sample(seed=1)
print("A random structure begins with", *structure[:3])
