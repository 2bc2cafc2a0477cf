"""How long `rationalize` takes as the loops grow: `python -m benchmarks.rationalize`."""

import resource

import numpy as np

from benchmarks.timing import median_seconds, report
from kb.api.rationalize import rationalize
from kb.model.mechanism import Mechanism


def rocker_train(loops: int) -> Mechanism:
    """A crank that turns fully and a row of rockers, each pushed by the one before through a coupler."""
    random = np.random.default_rng(0)

    def hinge(first: str, second: str, x: float, y: float) -> dict[str, object]:
        return {
            "type": "revolute",
            "links": [first, second],
            "at": (random.uniform(-2, 2, 2) + np.array([x, y])).tolist(),
        }

    joints = {"O0": hinge("frame", "rocker0", 0, 0) | {"driven": True}}
    for i in range(1, loops + 1):
        joints[f"A{i}"] = hinge(f"rocker{i - 1}", f"coupler{i}", 60 * i - 55, 12 if i == 1 else 38)
        joints[f"B{i}"] = hinge(f"coupler{i}", f"rocker{i}", 60 * i - 5, 42)
        joints[f"O{i}"] = hinge("frame", f"rocker{i}", 60 * i, 0)
    return Mechanism.from_dict({"ground": "frame", "joints": joints})


def main() -> None:
    for loops, target, repeats in ((1, None, 7), (10, 1.0, 5), (50, None, 1)):
        mechanism = rocker_train(loops)
        for surface_only in (False, True):
            seconds = median_seconds(
                lambda m=mechanism, only=surface_only: rationalize(m, surface_only=only), repeats
            )
            report(
                f"rationalize, {loops} loops{', surface contact only' * surface_only}", seconds, "s", target
            )
    report("peak memory of the process", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", 300)


if __name__ == "__main__":
    main()
