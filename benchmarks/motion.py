"""Simulation beside pylinkage with numba: `python -m benchmarks.motion`.

Both compute positions, velocities and accelerations of the same linkages, and are checked against each other.
"""

import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import kb
from benchmarks.timing import median_seconds, report, run_process
from kb.api.loading import load
from kb.api.motion import simulate
from kb.formats.files import write_file
from kb.model.mechanism import Mechanism
from kb.resources import shipped

# The peer's side is source text, because a new process has to run it too.
PEER = """
import math
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import RRRDyad
from pylinkage.simulation import Linkage

def peer_linkage(at, steps):
    def dyad(first, second, a, middle, b):
        return RRRDyad(first, second, math.dist(at[a], at[middle]), math.dist(at[middle], at[b]), *at[middle])

    a, d = Ground(*at["A"]), Ground(*at["D"])
    crank = Crank(anchor=a, radius=at["B"][0], angular_velocity=math.tau / steps)
    parts = [a, d, crank, c := dyad(crank.output, d, "B", "C", "D")]
    if "E" in at:
        parts += [f := Ground(*at["F"]), dyad(c, f, "C", "E", "F")]
    linkage = Linkage(parts)
    linkage.set_input_velocity(crank, 1.0)
    return linkage
"""
FOUR_BAR = {"A": (0.0, 0.0), "B": (10.0, 0.0), "C": (30.5, 28.4), "D": (40.0, 0.0)}
SIX_BAR = FOUR_BAR | {"E": (62.0, 50.0), "F": (75.0, 15.0)}
TARGETS = {360: (1.0, 3.0), 36_000: (0.5, 0.5)}
"""By the steps: for `kb.solver` and `kb.simulate`, as shares of the peer's time."""
TURNS = 9


def linkage(at: dict[str, tuple[float, float]]) -> Mechanism:
    links = {"A": "frame crank", "B": "crank coupler", "C": "coupler rocker", "D": "rocker frame"}
    if "E" in at:
        links |= {"C": "coupler rocker rod", "E": "rod lever", "F": "lever frame"}
    joints = {x: {"type": "revolute", "links": links[x].split(), "at": at[x], "driven": x == "A"} for x in at}
    return Mechanism.from_dict({"ground": "frame", "joints": joints})


def check_against(peer: Any, ours: Any, last: str, steps: int) -> None:
    # The peer's first row is one step on.
    for kind, theirs in zip(("", "v", "a"), peer.step_fast_with_kinematics(steps), strict=True):
        found = np.column_stack([ours[f"{last}.{kind}x"], ours[f"{last}.{kind}y"]])
        np.testing.assert_allclose(found[1:], theirs[:-1, -1], atol=1e-6)


def beside_the_peer(
    name: str, at: dict[str, tuple[float, float]], steps: int, peer_linkage: Callable
) -> None:
    """Each of our calls has dimensions of its own. The peer is spared the change, and only steps."""
    calls, last = max(3, 40_000 // steps), "E" if "E" in at else "C"
    shifts = np.random.default_rng(0).uniform(-1, 1, (TURNS * calls + 1, 2))
    changes = [{"C": tuple(place)} for place in (shifts + at["C"]).tolist()]
    mechanisms = [linkage(at | change) for change in changes]
    solver, peer = kb.solver(linkage(at)), peer_linkage(at, steps)
    for ours in (solver.move(steps, at=changes[-1]), kb.simulate(mechanisms[-1], steps)):
        check_against(peer_linkage(at | changes[-1], steps), ours, last, steps)
    works = (
        lambda: peer.step_fast_with_kinematics(steps),
        lambda: solver.move(steps, at=changes.pop()),
        lambda: kb.simulate(mechanisms.pop(), steps),
    )
    # In alternating turns, so that a change in the machine's load falls on all alike.
    turns = [[median_seconds(work, calls - 1) for work in works] for _ in range(TURNS)]
    theirs, *times = np.median(turns, axis=0)
    report(f"{name}, {steps} steps: pylinkage", theirs * 1e3, "ms")
    for what, seconds, target in zip(("kb.solver", "kb.simulate"), times, TARGETS[steps], strict=True):
        report(f"  {what} ({seconds * 1e3:.3g} ms)", seconds / theirs, "×", target)


def past_a_limit() -> None:
    """A move whose crank cannot turn fully is not replayed, and its limits have to be found."""
    solver = kb.solver(linkage(SIX_BAR))
    seconds = median_seconds(lambda: solver.move(at={"B": (28.0, 0.0)}))
    report("kb.solver, six-bar that cannot turn fully, 360 steps", seconds * 1e3, "ms")


def new_process(mechanism: Mechanism, steps: int, folder: Path) -> list[str]:
    write_file(mechanism, file := folder / "mechanism.toml", overwrite=True)
    imports = "from kb.api.loading import load; from kb.api.motion import simulate"
    return [sys.executable, "-c", f"{imports}; simulate(load({str(file)!r}), {steps})"]


def first_call(folder: Path) -> None:
    seconds = min(run_process(new_process(linkage(FOUR_BAR), 360, folder))[0] for _ in range(3))
    report("first call in a new process, imports included", seconds, "s")
    planned = [sys.executable, "-c", f"import kb; kb.solver({str(folder / 'mechanism.toml')!r}).move()"]
    report("  with kb.solver, which loads numba", min(run_process(planned)[0] for _ in range(3)), "s")
    # An empty cache makes the peer compile, as it does once after it is installed.
    theirs = f"import os; os.environ['NUMBA_CACHE_DIR'] = {str(folder)!r}\n{PEER}"
    theirs += f"peer_linkage({FOUR_BAR}, 360).step_fast_with_kinematics(360)"
    for state, target in (("compiling", 3.0), ("from its cache", None)):
        peer = run_process([sys.executable, "-c", theirs])[0]
        report(
            f"  kb.simulate is faster than pylinkage {state} ({peer:.3g} s)",
            peer / seconds,
            "×",
            target,
            at_least=True,
        )


def peak_megabytes(mechanism: Mechanism, steps: int) -> float:
    tracemalloc.start()
    simulate(mechanism, steps)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def growth(name: str, mechanism: Mechanism) -> None:
    """Ten times the steps should take ten times the time and memory."""
    small, large = (peak_megabytes(mechanism, steps) for steps in (36_000, 360_000))
    short, long = (median_seconds(lambda n=n: simulate(mechanism, n), 1) for n in (36_000, 360_000))
    report(f"{name}, 360000 steps", long, "s")
    report("  time against 36000 steps (10 is linear)", long / short, "×", 15)
    report(f"  peak memory ({large:.0f} MB) against 36000 steps", large / small, "×", 10)


def catalogued(name: str) -> Mechanism:
    return load(shipped("seeds") / "mechanisms" / f"{name}.toml")


def main(folder: Path) -> None:
    if find_spec("pylinkage"):
        exec(PEER, peer := {})
        for steps in TARGETS:
            beside_the_peer("six-bar", SIX_BAR, steps, peer["peer_linkage"])
            beside_the_peer("four-bar", FOUR_BAR, steps, peer["peer_linkage"])
        first_call(folder)
    else:
        print("For the comparisons: pip install pylinkage==1.3.0")
    past_a_limit()
    for name, target in (("stephenson-triad", 50), ("rolling-lever-1710", None), ("stewart-platform", None)):
        mechanism = catalogued(name)
        report(f"{name}, 360 steps", median_seconds(lambda m=mechanism: simulate(m)) * 1e3, "ms", target)
    growth("six-bar", linkage(SIX_BAR))
    growth("stephenson-triad", catalogued("stephenson-triad"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
