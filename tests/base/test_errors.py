import pickle

import pytest

import sharp2sat as s2


def test_an_error_has_its_cause_and_advice_as_fields():
    with pytest.raises(s2.InputError) as caught:
        s2.count([(1, 2)], method="fast")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert error.cause == "unknown method 'fast'"
        assert error.advice.startswith("choose from auto")
        assert str(error) == f"{error.cause}; {error.advice}"


def test_an_error_without_advice_is_its_cause():
    error = s2.LimitError("too long")
    assert (str(error), error.cause, error.advice) == ("too long", "too long", "")
