"""Simulation beside pylinkage with numba: `python -m benchmarks.motion`.

Both compute positions, velocities and accelerations of the same linkages, and are checked against each other.
"""

import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import numpy as np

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


def linkage(at: dict[str, tuple[float, float]]) -> Mechanism:
    links = {"A": "frame crank", "B": "crank coupler", "C": "coupler rocker", "D": "rocker frame"}
    if "E" in at:
        links |= {"C": "coupler rocker rod", "E": "rod lever", "F": "lever frame"}
    joints = {x: {"type": "revolute", "links": links[x].split(), "at": at[x], "driven": x == "A"} for x in at}
    return Mechanism.from_dict({"ground": "frame", "joints": joints})


def beside_the_peer(name: str, at: dict[str, tuple[float, float]], peer_linkage: Callable) -> None:
    mechanism, last = linkage(at), "E" if "E" in at else "C"
    for steps, target in ((36_000, 0.5), (360, None)):
        peer, frame = peer_linkage(at, steps), simulate(mechanism, steps)
        # The peer's first row is one step on.
        for kind, theirs in zip(("", "v", "a"), peer.step_fast_with_kinematics(steps), strict=True):
            np.testing.assert_allclose(
                frame[[f"{last}.{kind}x", f"{last}.{kind}y"]][1:], theirs[:-1, -1], atol=1e-6
            )
        ours = median_seconds(lambda steps=steps: simulate(mechanism, steps), 15)
        theirs = median_seconds(lambda peer=peer, steps=steps: peer.step_fast_with_kinematics(steps), 15)
        report(f"{name}, {steps} steps, DataFrame included", ours * 1e3, "ms")
        report(
            f"{name}, {steps} steps, against pylinkage ({theirs * 1e3:.3g} ms)", ours / theirs, "×", target
        )


def new_process(mechanism: Mechanism, steps: int, folder: Path) -> list[str]:
    write_file(mechanism, file := folder / "mechanism.toml", overwrite=True)
    imports = "from kb.api.loading import load; from kb.api.motion import simulate"
    return [sys.executable, "-c", f"{imports}; simulate(load({str(file)!r}), {steps})"]


def first_call(folder: Path) -> None:
    seconds = min(run_process(new_process(linkage(FOUR_BAR), 360, folder))[0] for _ in range(3))
    report("first call in a new process, imports included", seconds, "s")
    # An empty cache makes the peer compile, as it does once after it is installed.
    theirs = f"import os; os.environ['NUMBA_CACHE_DIR'] = {str(folder)!r}\n{PEER}"
    theirs += f"peer_linkage({FOUR_BAR}, 360).step_fast_with_kinematics(360)"
    for state, target in (("compiling", 3.0), ("from its cache", None)):
        peer = run_process([sys.executable, "-c", theirs])[0]
        report(f"  faster than pylinkage {state} ({peer:.3g} s)", peer / seconds, "×", target, at_least=True)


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
        beside_the_peer("four-bar", FOUR_BAR, peer["peer_linkage"])
        beside_the_peer("six-bar", SIX_BAR, peer["peer_linkage"])
        first_call(folder)
    else:
        print("For the comparisons: pip install pylinkage==1.3.0")
    for name, target in (("stephenson-triad", 50), ("rolling-lever-1710", None), ("stewart-platform", None)):
        mechanism = catalogued(name)
        report(f"{name}, 360 steps", median_seconds(lambda m=mechanism: simulate(m)) * 1e3, "ms", target)
    growth("six-bar", linkage(SIX_BAR))
    growth("stephenson-triad", catalogued("stephenson-triad"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
