import pytest

from sharp2sat._base.limits import Limits


@pytest.mark.parametrize("threads", [1, 3])
def test_results_of_runs_side_by_side_keep_their_order(threads):
    assert Limits(threads).map(lambda x, _: x * x, range(20), 3) == [x * x for x in range(20)]


def test_the_first_failure_stops_the_runs_beside_it_and_those_within_them():
    def spin(_, limits):
        while True:
            limits.poll()

    def run(item, limits):
        return limits.map(spin, "ab", 2) if item else 1 // item

    with pytest.raises(ZeroDivisionError):
        Limits(4, timeout=60).map(run, (1, 0), 2)
