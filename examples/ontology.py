"""Makes a predictor's scores consistent with an ontology, in which a term needs its parents.

The predictor gives each term a probability of its own, so a term may score above its parents. Its
marginal, over the consistent sets of terms, never does. The same call serves a whole branch of the
Gene Ontology, where the answers are statistical and the intervals have a width.
"""

from pathlib import Path

import sharp2sat as s2

SCORES = {"X:1": "0.7", "X:2": "0.4", "X:3": "0.6", "X:4": "0.5", "X:5": "0.9"}

ontology = s2.read(Path(__file__).with_name("annotation.obo"), problem="down-sets")
for term, found in s2.estimate_marginals(ontology, probabilities=SCORES, seed=1).items():
    kind = "exact" if found.exact else f"from {float(found.low):.3f} to {float(found.high):.3f}"
    print(f"{term}  score {SCORES[term]}  marginal {float(found.estimate):.3f}  {kind}")
