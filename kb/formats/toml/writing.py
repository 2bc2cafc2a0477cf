"""Writing TOML, a joint a line."""

import json
import re
from typing import Any

from kb.formats.description import Written, as_typed
from kb.model.mechanism import Mechanism


def write(mechanism: Mechanism) -> Written:
    head, tables = [], []
    for key, value in as_typed(mechanism).items():
        if isinstance(value, dict):
            tables += ["", f"[{key}]", *(_assignment(*entry) for entry in value.items())]
        else:
            head.append(_assignment(key, value))
    return Written("\n".join([*head, *tables, ""]).encode())


def _assignment(key: str, value: Any) -> str:
    return f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else _inline(key)} = {_inline(value)}"


def _inline(value: Any) -> str:
    """Libraries for writing TOML give each joint a section; a joint a line reads like a table."""
    if isinstance(value, dict):
        return "{ " + ", ".join(_assignment(*entry) for entry in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
