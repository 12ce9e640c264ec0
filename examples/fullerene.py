"""The Merrifield-Simmons index of C60: the number of its independent sets."""

from c60 import bonds

import sharp2sat as s2

molecule = s2.independent_sets(bonds)
print(f"{molecule.variables} atoms, {len(bonds)} bonds")
print("Merrifield-Simmons index:", s2.count(molecule))
print("Hosoya index:", s2.count(s2.matchings(bonds)))
