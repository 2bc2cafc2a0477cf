"""Moving a closure in short equal steps. It shares nothing with the path follower but Newton's method."""

import numpy as np

STEP = 0.04


def move(closure, q, targets, slack=1e-10):
    """The pose with these coordinates at their targets, or None if it binds on the way."""
    held = list(targets)
    goal = np.array(list(targets.values()), dtype=float)
    while np.abs(left := goal - q[held]).max() > 1e-13:
        step = closure.rates(q, held, left)
        length = np.abs(step / closure.scale).max()
        if length > 1e4 * np.abs(left / closure.scale[held]).max():
            return None
        q, gap = closure.close(closure.advance(q, step * min(1, STEP / length)), held)
        if gap > slack:
            return None
    return q
