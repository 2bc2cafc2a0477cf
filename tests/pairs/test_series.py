from itertools import combinations

import numpy as np

from kb.geometry import screws
from kb.numerics.rank import null_space, rank
from kb.pairs.catalogue import all_pairs, find_pair
from kb.pairs.complexes import standard
from kb.pairs.series import in_series, why_no_pair

SIX = ("Rx", "Tx", "Ry", "Ty", "Rz", "Tz")
USUAL = [pair for pair in all_pairs() if pair.is_usual]


def codes(freedoms):
    return [[step.code for step in chain] for chain in in_series(freedoms, USUAL)]


def test_the_known_chains():
    assert codes(["Tx", "Ty"]) == [["ЦЖ1", "ЦЖ1"]]
    assert codes(["Tx", "Ty", "Tz"]) == [["ЦЖ1"] * 3]
    assert codes(["Tx", "Ry", "Rz"])[:2] == [["ЦЖ1", "ШЛ1", "ШЛ1"], ["ЦЖ1", "ШЛ2"]]


def test_every_motion_has_a_pair_or_a_reason_and_chains_that_share_it_out():
    given = {pair.freedoms for pair in USUAL}
    for wanted in {standard(chosen) for size in range(1, 7) for chosen in combinations(SIX, size)} - given:
        assert why_no_pair(wanted, USUAL).ru
        chains = in_series(wanted, USUAL)
        assert chains
        for chain in chains:
            assert sorted(name for step in chain for name in step.freedoms) == sorted(wanted)
            for step in chain:
                assert sorted(n[0] for n in step.freedoms) == sorted(
                    n[0] for n in find_pair(step.code).freedoms
                )


def test_forces_that_allow_two_translations_cannot_stop_the_spin():
    places = np.random.default_rng(0).normal(size=(20, 3))
    allowed = null_space(screws.force_wrench(np.tile([0, 0, 1], (20, 1)), places))
    assert rank([*allowed, screws.rotation_twist([0, 0, 1], [0, 0, 0])]) == len(allowed) == 3
    assert "cannot stop Rz" in why_no_pair(("Tx", "Ty"), USUAL).en
