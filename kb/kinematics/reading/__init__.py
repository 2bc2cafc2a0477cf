"""The one reading of typed geometry. Analysis, motion and rationalize all take its result as exact."""

from kb.model.mechanism import Mechanism


def read_geometry(mechanism: Mechanism, tolerance: float | None = None) -> Mechanism:
    return read_freedoms(read_dimensions(mechanism, tolerance), tolerance)


def read_dimensions(mechanism: Mechanism, tolerance: float | None = None) -> Mechanism:
    if not mechanism.lengths:
        return mechanism
    from kb.kinematics.assembling.lengths import fit_lengths

    return fit_lengths(mechanism)


def read_freedoms(mechanism: Mechanism, tolerance: float | None = None) -> Mechanism:
    return mechanism
