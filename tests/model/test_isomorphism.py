from hypothesis import given
from hypothesis import strategies as st

from kb.model.isomorphism import same_structure
from kb.model.mechanism import Mechanism

WATT = [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5), (5, 0)]
STEPHENSON = [(0, 1), (1, 2), (2, 3), (3, 0), (2, 4), (4, 5), (5, 0)]


def structure(edges, ground, types=None):
    joints = {
        f"J{i}": {"type": (types or {}).get(i, "revolute"), "links": list(ends)}
        for i, ends in enumerate(edges)
    }
    return Mechanism.from_dict({"ground": ground, "joints": joints})


def test_the_six_bars_have_five_inversions():
    distinct = []
    for mechanism in (structure(chain, ground) for chain in (WATT, STEPHENSON) for ground in range(6)):
        if not any(same_structure(mechanism, other) for other in distinct):
            distinct.append(mechanism)
    assert len(distinct) == 5


@given(st.permutations(range(6)), st.integers(0, 5), st.integers(0, 6))
def test_names_do_not_matter_but_types_do(names, ground, changed):
    renamed = [(names[b], names[a]) for a, b in STEPHENSON]
    original = structure(STEPHENSON, ground, {changed: "ШЖ4"})
    assert same_structure(original, structure(renamed, names[ground], {changed: "ball-groove-4"}))
    assert not same_structure(original, structure(renamed, names[ground], {changed: "ШК4"}))
