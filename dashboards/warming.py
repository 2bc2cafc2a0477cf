"""Work that first visits would wait for, done from the moment of the start while no page is running."""

import gc
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module

from kb.errors import KbError

_POLL_SECONDS = 0.2
_SENDING_SECONDS = 0.4
"""Left to the server and the browser for the page just made."""
_step = threading.Lock()
_running_pages: set[int] = set()


@contextmanager
def paused() -> Iterator[None]:
    """Around a page's run, which a step beside it would slow down, and might show half-imported modules."""
    _running_pages.add(threading.get_ident())
    try:
        with _step:  # Wait for the step under way; no other starts.
            pass
        yield
    finally:
        _running_pages.discard(threading.get_ident())


def warm_up() -> None:
    _take_steps(_steps())
    # What is loaded now stays for good: no later collection need walk through it.
    gc.collect()
    gc.freeze()


def prepare(steps: Iterable[Callable[[], object]]) -> None:
    """Fill caches for the page that the visitor will probably ask for next."""
    later = threading.Timer(_SENDING_SECONDS, _take_steps, (iter(steps),))
    later.daemon = True
    later.start()


def _take_steps(steps: Iterator[Callable[[], object]]) -> None:
    with suppress(KbError):  # A page will meet the same trouble, and has somebody to tell.
        while _take_step(steps):
            pass


def _take_step(steps: Iterator[Callable[[], object]]) -> bool:
    """False when none is left."""
    with _step:
        if not _running_pages:
            step = next(steps, None)
            if step:
                step()
            return step is not None
    time.sleep(_POLL_SECONDS)
    return True


def _steps() -> Iterator[Callable[[], object]]:
    """Each is short, so that a page never waits long; the likeliest to be needed come first."""
    from kb.api import pairs

    from .navigation import VIEWS
    from .panels import pair_cards

    yield from (partial(pair_cards.picture_of, pair["code"]) for pair in pairs.query("ВПВ")["pairs"])
    yield from (partial(import_module, f".views.{name}", __package__) for name in VIEWS)

    from kb.api import analysis, atlas, calculators, motion, rationalize, search, selection, stored
    from kb.drawing import pair_picture, scheme, scheme_3d

    from .panels import mechanism_cards

    yield partial(selection.select, "ВПВ", load="1 kN")
    yield stored.list_mechanisms
    yield calculators.list_calculators
    yield partial(atlas.show, "6-ab220")
    yield partial(search.search, "hooke")
    yield lambda: scheme_3d.to_figure(scheme.scheme_of(stored.load_stored("catalogue/hooke-joint")), 400)
    for use in (analysis.analyze, motion.simulate, rationalize.rationalize):
        yield partial(use, stored.load_stored("catalogue/four-bar"))
    yield from (partial(pair_picture.surface_uri, surface["letter"]) for surface in pairs.list_surfaces())
    yield from (partial(mechanism_cards.thumbnail, e) for e in stored.list_mechanisms(origin="catalogue"))
    for small, everything in ((True, True), (False, False)):
        yield from (partial(pair_cards.picture_of, p["code"], small) for p in pairs.list_pairs(everything))
