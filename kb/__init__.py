"""The knowledge base of kinematic pairs and mechanisms.

The names in `__all__` are the public API, and stay in every release; the submodules are internal.
They are loaded on first use, so that importing `kb` costs nothing.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kb.errors import ConflictError, KbError
    from kb.model.mechanism import Mechanism
    from kb.public import (
        add,
        analyze,
        calculate,
        calculator,
        chains,
        convert,
        from_bytes,
        history,
        load,
        query,
        rationalize,
        remove,
        search,
        select,
        show,
        simulate,
        solver,
        table,
        to_bytes,
    )
    from kb.text import Text

__version__ = "0.1.0"
__all__ = [
    "ConflictError",
    "KbError",
    "Mechanism",
    "Text",
    "add",
    "analyze",
    "calculate",
    "calculator",
    "chains",
    "convert",
    "from_bytes",
    "history",
    "load",
    "query",
    "rationalize",
    "remove",
    "search",
    "select",
    "show",
    "simulate",
    "solver",
    "table",
    "to_bytes",
]


def __getattr__(name: str) -> Any:
    from importlib import import_module

    if name not in __all__:
        raise AttributeError(f"module 'kb' has no attribute {name!r}")
    home = {
        "ConflictError": "kb.errors",
        "KbError": "kb.errors",
        "Mechanism": "kb.model.mechanism",
        "Text": "kb.text",
    }.get(name, "kb.public")
    return getattr(import_module(home), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
