"""Which library for symmetry an installation asks for."""

import runpy
import sysconfig
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


def libraries(implementation, system, machine):
    entries = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"][
        "dynamic-metadata"
    ]
    (settings,) = (entry for entry in entries if "requirements" in entry)
    provider = runpy.run_path(ROOT / "build-support" / "symmetry_library.py")
    requirements = map(Requirement, provider["dynamic_metadata"](settings, {})["dependencies"])
    platform = {
        "platform_python_implementation": implementation,
        "sys_platform": system,
        "platform_machine": machine,
    }
    return [each.name for each in requirements if each.marker.evaluate(platform)]


@pytest.mark.parametrize("free_threaded", [0, 1])
@pytest.mark.parametrize(
    ("platform", "expected"),
    [
        ("CPython linux x86_64", ["bliss-bind"]),
        ("CPython darwin arm64", ["bliss-bind"]),
        ("CPython darwin x86_64", ["bliss-bind"]),
        ("CPython win32 AMD64", ["bliss-bind"]),
        ("CPython linux aarch64", ["igraph"]),
        ("CPython win32 ARM64", ["igraph"]),
        ("CPython linux riscv64", []),
        ("CPython freebsd14 amd64", []),
        ("PyPy linux x86_64", []),
    ],
)
def test_a_library_is_asked_for_only_where_it_has_a_wheel(
    platform, expected, free_threaded, monkeypatch
):
    monkeypatch.setitem(sysconfig.get_config_vars(), "Py_GIL_DISABLED", free_threaded)
    assert libraries(*platform.split()) == ([] if free_threaded else expected)
