"""Prints the minimums that pyproject.toml declares: of `python`, or of the `requirements`.

Markers are left out, so that a package which only other systems need is tried here too.
"""

import re
import sys
import tomllib
from pathlib import Path
from typing import Any


def declared(pyproject: dict[str, Any]) -> list[str]:
    """What building, running and testing need."""
    lists = [
        pyproject["build-system"]["requires"],
        pyproject["project"]["dependencies"],
        *pyproject["project"]["optional-dependencies"].values(),
        *(entry.get("requirements", []) for entry in pyproject["tool"]["dynamic-metadata"]),
        pyproject["dependency-groups"]["test"],
    ]
    return [requirement for requirements in lists for requirement in requirements]


def pinned(requirements: list[str]) -> list[str]:
    matches = (re.match(r"([\w.-]+)>=([\d.]+)", requirement) for requirement in requirements)
    return sorted({f"{match[1]}=={match[2]}" for match in matches if match})


if __name__ == "__main__":
    pyproject = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    if sys.argv[1] == "python":
        print(pyproject["project"]["requires-python"].removeprefix(">="))
    else:
        print(*pinned(declared(pyproject)), sep="\n")
