"""The analysis, from a Stewart platform to 2,000 links: `python -m benchmarks.analysis`."""

import json
import sys
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

from benchmarks import linkages
from benchmarks.timing import median_seconds, report, run_process
from kb.api.analysis import analyze
from kb.api.loading import load
from kb.errors import LimitError
from kb.model.mechanism import Mechanism

SEEDS = Path(__file__).resolve().parent.parent / "seeds" / "mechanisms"
LARGE = {
    "row of dyads": (linkages.row_of_dyads, lambda links: 1),
    "bar on parallel cranks": (linkages.parallel_cranks, lambda links: 1),
    "Miura sheet": (linkages.miura_sheet, lambda links: 1),
    "platform on legs": (linkages.platform_on_legs, lambda links: 5 + links // 2),
}


def _refused(mechanism: Mechanism) -> None:
    with suppress(LimitError):
        analyze(mechanism)
        raise AssertionError("the limit was not enforced")


def main() -> None:
    for name, target in (("stewart-platform", 50), ("bennett", None), ("delta-robot", None)):
        seconds = median_seconds(partial(analyze, load(str(SEEDS / f"{name}.toml"))), 21)
        report(f"analyze {name}", 1e3 * seconds, "ms", target)
    for title, (draw, mobility) in LARGE.items():
        mechanism = Mechanism.from_dict(draw(200))
        assert analyze(mechanism)["mobility"] == mobility(200)
        report(
            f"analyze {title}, {len(mechanism.links)} links",
            median_seconds(partial(analyze, mechanism), 3),
            "s",
            1,
        )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.json"
        for title, (draw, _) in LARGE.items():
            path.write_text(json.dumps(draw(2000)))
            seconds, megabytes = run_process(
                [sys.executable, "-m", "kb", "analyze", str(path), "--format", "json"]
            )
            report(f"kb analyze {title}, 2,000 links, whole process", seconds, "s")
            report("  its peak memory", megabytes, "MB", 1024)
    too_large = Mechanism.from_dict(linkages.row_of_dyads(6000))
    report("refusing 6,000 links", 1e3 * median_seconds(partial(_refused, too_large)), "ms")


if __name__ == "__main__":
    main()
