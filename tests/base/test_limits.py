import math

import pytest

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each


@pytest.mark.parametrize("threads", [1, 3])
def test_results_of_runs_side_by_side_keep_their_order(threads):
    assert run_each(lambda x, _: x * x, range(20), 3, Limits(threads)) == [x * x for x in range(20)]


def test_the_first_failure_stops_the_runs_beside_it_and_those_within_them():
    def spin(_, limits):
        while True:
            limits.poll()

    def run(item, limits):
        return run_each(spin, "ab", 2, limits) if item else 1 // item

    with pytest.raises(ZeroDivisionError):
        run_each(run, (1, 0), 2, Limits(4, timeout=60))


@pytest.mark.parametrize("option", ["threads", "memory", "timeout"])
def test_a_limit_too_long_to_print_is_refused_in_words(option):
    with pytest.raises(s2.InputError, match=f"{option} must be .* not 'about -1.00e5000'"):
        Limits(**{option: -(10**5000)})


def test_a_time_limit_beyond_any_float_is_none():
    assert Limits(timeout=10**400).timeout == math.inf
