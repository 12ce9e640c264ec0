import pytest

from sharp2sat._beyond.remainder import Remainder


@pytest.fixture
def out_of_reach(monkeypatch):
    monkeypatch.setattr(Remainder, "without_what_is_in_reach", lambda self, limits: self)
