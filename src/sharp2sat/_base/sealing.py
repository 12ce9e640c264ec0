"""The envelope of everything that is stored as JSON: a format, a version and a checksum."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any


def digest(value: object) -> str:
    text = json.dumps(value, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def sealed(format: str, version: int, content: object) -> str:
    document = {"format": format, "version": version, "sha256": digest(content), "content": content}
    return json.dumps(document, separators=(",", ":"))


def unsealed(document: Mapping[str, Any], versions: tuple[int, ...]) -> Any:
    """The content, or None unless it is whole and of one of these versions."""
    content = document.get("content")
    whole = document.get("version") in versions and document.get("sha256") == digest(content)
    return content if whole else None
