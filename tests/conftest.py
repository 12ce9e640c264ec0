import pytest

from sharp2sat._cli.main import main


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
