"""Writing JSON, a joint a line."""

import json
from typing import Any

from kb.formats.description import TABLES, Written, as_typed
from kb.model.mechanism import Mechanism


def write(mechanism: Mechanism) -> Written:
    entries = []
    for key, value in as_typed(mechanism).items():
        if key in (*TABLES, "about"):
            lines = ",\n".join(f"    {dump(name)}: {dump(entry)}" for name, entry in value.items())
            entries.append(f"  {dump(key)}: {{\n{lines}\n  }}")
        else:
            entries.append(f"  {dump(key)}: {dump(value)}")
    return Written(("{\n" + ",\n".join(entries) + "\n}\n").encode())


def dump(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
