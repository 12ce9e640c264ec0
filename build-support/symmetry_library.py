"""Adds the `requirements` that pyproject.toml gives it, except for a free-threaded Python.

Neither library for symmetry can be installed there, and no marker tells such a Python from others.
"""

import sysconfig
from collections.abc import Mapping
from typing import Any


def dynamic_metadata(settings: Mapping[str, Any], project: Mapping[str, Any]) -> dict[str, Any]:
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return {"dependencies": []}
    return {"dependencies": list(settings["requirements"])}


def dynamic_wheel(settings: Mapping[str, Any]) -> dict[str, bool]:
    """Tells installers that a source archive's list need not be that of the wheel built from it."""
    return {"dependencies": True}
