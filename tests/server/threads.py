import sys
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType

import anyio
import pytest


def in_thread(function, *arguments):
    """Playwright keeps an event loop running in the main thread of a test worker."""
    with ThreadPoolExecutor(1) as pool, pytest.MonkeyPatch.context() as patch:
        # A worker process runs the main module first, and Streamlit's AppTest leaves a page there.
        patch.setitem(sys.modules, "__main__", ModuleType("__main__"))
        return pool.submit(anyio.run, function, *arguments).result()
