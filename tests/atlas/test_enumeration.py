import csv
import os
import shutil
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import pytest

from kb.atlas import enumeration
from kb.atlas.enumeration import count_chains, list_chains
from kb.atlas.identity import identify, orbits
from kb.atlas.request import Request
from tests.atlas.oracle import geng_chains, nauty, nauty_forms
from tests.support import REFERENCE, ROOT

with (REFERENCE / "chain_counts.csv").open() as file:
    PUBLISHED = [row for row in csv.DictReader(file) if int(row["links"]) <= 14]


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: f"{row['links']}-{row['dof']}")
def test_published_counts(row):
    request = Request(int(row["links"]), int(row["dof"]))
    count, inversions = count_chains(request)
    assert count == int(row["count"])
    assert inversions == int(row["inversions"] or inversions)
    assert count_chains(replace(request, fractionated=False))[0] == int(row["not_fractionated"])


@pytest.mark.skipif(not nauty("geng"), reason="nauty is not installed")
@pytest.mark.parametrize(
    ("links", "dof"),
    [
        *((links, dof) for links in range(3, 12) for dof in range(links - 3, -1, -2)),
        (12, 5),
        (13, 6),
        (13, 8),
    ],
)
@pytest.mark.sampled
def test_the_graphs_are_those_of_geng(links, dof):
    ours = [chain.graph6 for chain, _ in list_chains(Request(links, dof))]
    assert nauty_forms(ours) == nauty_forms(geng_chains(links, dof))


@pytest.mark.parametrize(
    ("links", "dof", "step"),
    [(10, 1, 1), (10, 3, 1), (9, 0, 1), (12, 1, 37), (13, 4, 23), (16, 7, 101), (24, 19, 7)],
)
def test_the_enumerator_and_the_definition_agree_on_ids_and_inversions(links, dof, step):
    for chain, inversions in list(list_chains(Request(links, dof)))[::step]:
        assert identify(chain.edges).chain == chain
        assert len(orbits(chain)) == inversions
        assert (chain.links, chain.dof) == (links, dof)


@pytest.mark.parametrize("request_", [Request(10, 1), Request(10, 3), Request(9, 0)], ids=str)
def test_filters_and_traits_match_networkx(request_):
    graphs = {chain: chain.graph for chain, _ in list_chains(request_)}
    facts = {
        "planar": nx.is_planar,
        "fractionated": lambda graph: not nx.is_biconnected(graph),
        "assortment": lambda graph: tuple(nx.degree_histogram(graph)[2:]),
    }
    for name, fact in facts.items():
        values = {chain: fact(graph) for chain, graph in graphs.items()}
        for chain, value in values.items():
            assert getattr(chain if name == "assortment" else chain.skeleton, name) == value
        for wanted in set(values.values()) if name == "assortment" else (True, False):
            found = [chain for chain, _ in list_chains(replace(request_, **{name: wanted}))]
            assert found == [chain for chain in graphs if values[chain] == wanted]


def test_the_published_assortments_of_ten_links():
    found = Counter(chain.assortment for chain, _ in list_chains(Request(10, 1)))
    assert sorted(found.values()) == [2, 3, 8, 15, 50, 57, 95]


@pytest.mark.parametrize("request_", [Request(10, 3), Request(12, 3)], ids=str)
def test_the_answer_does_not_depend_on_how_the_work_is_cut(request_, monkeypatch):
    whole = list(list_chains(request_))
    monkeypatch.setattr(enumeration, "BATCH_CHAINS", 3)
    monkeypatch.setattr(enumeration, "SHARD_SKELETONS", 2)
    reports = []
    with ThreadPoolExecutor(3) as executor:
        assert list(list_chains(request_, executor)) == whole
        assert list(list_chains(request_, skip=50)) == whole[50:]
        totals = count_chains(request_, executor, lambda *report: reports.append(report))
    assert totals == (len(whole), sum(inversions for _, inversions in whole))
    assert reports == sorted(reports)
    assert reports[-1][0] == reports[-1][1]
    assert reports[-1][2] == len(whole)


@pytest.mark.parametrize("request_", [Request(18, 1), Request(24, 7)], ids=str)
def test_the_first_chain_of_billions_comes_without_the_rest(request_):
    dense = replace(request_, assortment=request_.assortments[len(request_.assortments) // 2])
    chain, inversions = next(list_chains(dense))
    assert identify(chain.edges).chain == chain
    assert len(orbits(chain)) == inversions


def test_small_requests_never_load_numba():
    script = (
        "import sys; from kb.api import atlas; from tests.support import reference_mechanism\n"
        "assert len(list(atlas.chains(10))) == 230\n"
        "assert atlas.chain_of(reference_mechanism('four-bar'))\n"
        "assert not {'numba', 'sqlalchemy'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_compiled_code_goes_to_the_users_cache_when_the_package_cannot_take_it(tmp_path):
    shutil.copy(ROOT / "kb" / "atlas" / "kernel.py", tmp_path)
    (tmp_path / "__pycache__").write_text("A file in the folder's place stops even root from writing there.")
    script = "import kernel, kb.atlas.compiling as c; print(c.jitted(kernel.spread).stats.cache_path)"
    home = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home"), "NUMBA_CACHE_DIR": ""}
    home["PYTHONPATH"] = str(ROOT)
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=os.environ | home, capture_output=True, text=True
    )
    assert done.stdout.startswith(str(tmp_path / "home")), done.stderr
