"""A count with a checkpoint, on a cluster, or with a second count to check it."""

import contextlib
import logging
import math
import os
import random
from array import array
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from sharp2sat._answers.compiled import Compiled
from sharp2sat._answers.counts import scaled, with_unused
from sharp2sat._answers.weighting import satisfiable, weigh
from sharp2sat._arithmetic import product
from sharp2sat._conditions import Conditions
from sharp2sat._errors import Error, InputError
from sharp2sat._formula import Formula
from sharp2sat._limits import Limits
from sharp2sat._parts.checkpoint import Checkpoint
from sharp2sat._parts.running import count_piece
from sharp2sat._parts.sharing import complete, divide
from sharp2sat._parts.tasks import Work
from sharp2sat._reach import require_memory

if TYPE_CHECKING:
    from sharp2sat._parts.cluster import Cluster

_BYTES_PER_STORED_LITERAL = 150  # As Python integers and as JSON, when written and when read.


def _cluster(scheduler: Any, limits: Limits) -> "contextlib.AbstractContextManager[Cluster | None]":
    if scheduler is None:
        return contextlib.nullcontext()
    try:
        import distributed  # noqa: F401
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'sharp2sat[cluster]'") from None
    from sharp2sat._parts.cluster import connected

    return connected(scheduler, limits)


def _work(
    compiled: Compiled, asked: Conditions, cluster: "Cluster | None", modulus: int, limits: Limits
) -> tuple[Work, int]:
    """With the denominator of its weights."""
    if not satisfiable(compiled, asked, limits):
        return Work(0, []), 1
    by_literal, denominator = weigh(compiled, asked, limits)
    weights, constant = with_unused(compiled, by_literal, limits)
    pieces = compiled.all_pieces(bool(weights), limits)
    if modulus and not cluster:
        runs = compiled.runs(limits, bool(weights))
        counts = (count_piece(run.piece, weights, run.limits, modulus) for run in runs)
        return Work(product([constant, *counts]), []), denominator
    factor, tasks = divide(pieces, weights, cluster, modulus, limits)
    return Work(constant * factor, tasks), denominator


def count_in_parts(
    formula: Formula,
    compiled: Callable[[], Compiled],
    asked: Conditions,
    folder: str | os.PathLike[str] | None,
    scheduler: Any,
    limits: Limits,
) -> int | Fraction:
    """A checkpoint holds the whole cut, so going on from it needs no planning."""
    checkpoint = None
    if folder is not None:
        size = _BYTES_PER_STORED_LITERAL * len(formula._literals)
        require_memory(size, "a checkpoint of this formula", "try a higher one", limits)
        checkpoint = Checkpoint(folder, formula, asked)
    with _cluster(scheduler, limits) as cluster:
        if not (stored := checkpoint.stored() if checkpoint else None):
            stored = _work(compiled(), asked, cluster, 0, limits)
            if checkpoint:
                checkpoint.begin(*stored)
        work, denominator = stored
        return scaled(
            complete(work, checkpoint, cluster, limits.share(0, 1)), denominator, formula, asked
        )


def verify(
    value: int | Fraction, formula: Formula, asked: Conditions, scheduler: Any, limits: Limits
) -> int:
    """Counts again modulo a random prime, which it returns.

    The variables are renamed at random first, so that simplification, the plan and the kernels all
    take another path. Tables also work in residues, and not in the integers of the first count.
    """
    import gmpy2

    dice = random.SystemRandom()
    prime = int(gmpy2.next_prime(dice.randrange(1 << 60, 1 << 61)))
    renamed, asked = _renamed(formula._assuming(asked.assumed), asked, prime, limits)
    with _cluster(scheduler, limits) as cluster:
        work, denominator = _work(Compiled(renamed, "auto", limits), asked, cluster, prime, limits)
        again = complete(work, None, cluster, limits.share(0, 1))
    multiplier = formula._multiplier
    first = value.numerator * denominator * multiplier.denominator % prime
    second = again * multiplier.numerator * value.denominator % prime
    if first != second:
        raise Error(
            f"VERIFICATION FAILED: modulo {prime} the count gives {first}, and a second plan gives "
            f"{second}. Trust neither; suspect the hardware or a fault in sharp2sat, and report it"
        )
    logging.getLogger("sharp2sat").info("verified modulo the prime %d", prime)
    return prime


def _renamed(
    formula: Formula, asked: Conditions, seed: int, limits: Limits
) -> tuple[Formula, Conditions]:
    """Reverses the clauses, and permutes the variables by v -> av + b, which needs no table."""
    dice, literals = random.Random(seed), formula._literals
    size = max(max(literals, default=0), -min(literals, default=0), 1)
    shift = dice.randrange(size)
    while math.gcd(step := dice.randrange(size), size) != 1:
        pass

    def rename(x: int) -> int:
        if not 0 < abs(x) <= size:
            return x
        return ((abs(x) * step + shift) % size + 1) * (1 if x > 0 else -1)

    packed = array("i", map(rename, limits.polled(literals[::-1]))).tobytes()
    show = None if formula.show is None else tuple(sorted(map(rename, formula.show)))
    weights = asked.weights and {rename(x): weight for x, weight in asked.weights.items()}
    return Formula._trusted(packed, formula.variables, show=show), Conditions(
        (), weights, asked.fugacity
    )
