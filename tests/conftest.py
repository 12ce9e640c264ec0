import pytest
from support import in_branches

from sharp2sat._cli.main import main
from sharp2sat._planner import pieces


@pytest.fixture
def run(capsys):
    """Runs the command in this process, and returns its status, output and error output."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def file_with(tmp_path):
    def file_with(content, name="f.cnf"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return file_with


@pytest.fixture
def method(request, monkeypatch):
    """For an indirect parameter: a method, or "branches" for a sum over cubes."""
    if request.param != "branches":
        return request.param

    def plan(cnf, method, hint, limits, **options):
        if method == "search":
            return in_branches(cnf, limits)
        return original(cnf, method, hint, limits, **options)

    original = pieces.plan_component
    monkeypatch.setattr(pieces, "plan_component", plan)
    return "search"
