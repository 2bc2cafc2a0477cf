"""Compiling a function with numba, which is slow to import and so is imported only when it is needed."""

from typing import Any


def jitted(function: Any, **options: Any) -> Any:
    """numba caches the code beside its source or, where that is read-only, in the user's cache folder."""
    from numba import njit

    try:
        return njit(cache=True, nogil=True, no_cfunc_wrapper=True, **options)(function)
    except RuntimeError:  # Neither place can be written to.
        return njit(nogil=True, no_cfunc_wrapper=True, **options)(function)
