"""The kernel as machine code."""

from functools import cache
from types import SimpleNamespace

from kb.atlas import kernel
from kb.numerics.compiling import jitted

_SIGNATURES = {
    "list_skeletons": "int64(int64[::1], int64, boolean, uint8[:, ::1])",
    "spread": "int64(uint8[::1], int64[::1], int64, int64, int64[::1], uint8[:, ::1])",
}


@cache
def compiled_kernel() -> SimpleNamespace:
    """Compiled, or loaded, here and now: in a worker thread Ctrl-C would have to wait for it."""
    from numba.extending import register_jitable

    for name, helper in vars(kernel).items():
        if name.startswith("_") and callable(helper):
            register_jitable(no_cfunc_wrapper=True)(helper)
    entries = {name: jitted(getattr(kernel, name)) for name in _SIGNATURES}
    for name, entry in entries.items():
        entry.compile(_SIGNATURES[name])
        entry.disable_compile()
    return SimpleNamespace(**entries)
