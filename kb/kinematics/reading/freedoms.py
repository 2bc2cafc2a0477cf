from kb.model.mechanism import Mechanism


def with_freedoms(mechanism: Mechanism, tolerance: float) -> Mechanism:
    return mechanism
