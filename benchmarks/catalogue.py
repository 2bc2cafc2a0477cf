"""Drawing schemes, and how fast the catalogue's pages react."""

import os
import tempfile
from pathlib import Path

from streamlit.testing.v1 import AppTest

from benchmarks.timing import median_seconds, report
from kb.drawing.scheme import scheme_of
from kb.drawing.scheme_svg import to_svg
from kb.formats.files import read_file
from kb.model.mechanism import Mechanism
from kb.resources import shipped

PAGES = (
    ("catalogue", {}),
    ("catalogue", {"q": "прямило"}),
    ("mechanism", {"name": "jansen-leg"}),
    ("mechanism", {"name": "stewart-platform"}),
    ("workbench", {"from": "four-bar"}),
)


def ladder(rockers: int) -> Mechanism:
    """Rockers in a row, each rodded to the next."""
    joints = {}
    for i in range(rockers):
        tip = [f"rocker{i}", *(f"rod{k}" for k in (i - 1, i) if 0 <= k < rockers - 1)]
        joints[f"A{i}"] = {"type": "revolute", "links": ["frame", f"rocker{i}"], "at": [40 * i, 0]}
        joints[f"B{i}"] = {"type": "revolute", "links": tip, "at": [40 * i + i % 3, 30 + i % 5]}
    return Mechanism.from_dict({"ground": "frame", "joints": joints})


def page(name: str, query: dict[str, str]) -> AppTest:
    app = AppTest.from_string(
        "import streamlit as st\n"
        "from dashboards.navigation import VIEWS, page\n"
        f"from dashboards.views.{name} import show\n"
        "st.navigation([page(name) for name in VIEWS])\n"
        "show()",
        default_timeout=120,
    )
    app.query_params.update(query)
    assert not app.run().exception
    return app


def main() -> None:
    entries = [read_file(path) for path in (shipped("seeds") / "mechanisms").glob("*.toml")]
    seconds = median_seconds(lambda: [to_svg(scheme_of(entry)) for entry in entries], 3)
    report("A catalogue mechanism drawn as SVG, on average", 1e3 * seconds / len(entries), "ms")
    large = ladder(1000)
    report("A linkage of 2,000 links drawn as SVG", median_seconds(lambda: to_svg(scheme_of(large)), 3), "s")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["KB_DATABASE_URL"] = f"sqlite:///{Path(folder) / 'kb.sqlite'}"
        for name, query in PAGES:
            what = " ".join([f"The page {name}", *query.values()])
            report(f"{what}, run again", median_seconds(page(name, query).run), "s", target=0.5)


if __name__ == "__main__":
    main()
