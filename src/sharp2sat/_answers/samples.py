"""Independent models, drawn exactly in proportion to their weights."""

import random
from collections.abc import Iterator

from sharp2sat._answers.compiled import Compiled
from sharp2sat._answers.rows import row_maker
from sharp2sat._answers.weighting import lowered, refuse_negative, require_model, weigh
from sharp2sat._conditions import Conditions
from sharp2sat._errors import InputError
from sharp2sat._formula import as_integer
from sharp2sat._limits import Limits

# Neither depends on the machine, so a seed gives the same models everywhere the plan is the same.
_BATCH_VALUES, _LARGEST_BATCH = 1 << 25, 1 << 17


def sample_rows(
    compiled: Compiled, conditions: Conditions, wanted: int, seed: int | None, limits: Limits
) -> Iterator[bytes]:
    if (wanted := as_integer(wanted, "the number of samples")) < 0:
        raise InputError("the number of samples cannot be negative")
    seeds = random.Random(None if seed is None else str(as_integer(seed, "the seed")))
    require_model(compiled, conditions, "is nothing to sample", limits)
    weighting = weigh(compiled, conditions, limits)
    refuse_negative(weighting, "samples have")
    weights, constant = lowered(compiled, weighting.by_literal, limits)
    batch = min(_LARGEST_BATCH, max(64, _BATCH_VALUES // (compiled.size + 1)))
    for done in range(0, wanted, batch):
        size = min(batch, wanted - done)
        drawn: list[tuple[bytes, int]] = []
        order: list[int] = []
        for run in compiled.runs(limits):
            values, total = run.passes().sample(run.own(weights), size, seeds.getrandbits(64))
            constant = constant and total
            drawn.append((values, run.piece.cnf.variables))
            order += run.piece.variables
        if not constant:
            raise InputError("every model has weight 0, so there is nothing to sample")
        row_of = row_maker(compiled, order)
        for i in range(size):
            limits.poll()
            yield row_of(b"".join(values[i * n : (i + 1) * n] for values, n in drawn))
