"""A damaged file gives a mechanism or a `KbError`, and nothing else."""

import re
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kb.errors import KbError
from kb.formats.files import EXTENSIONS, read_bytes, write_bytes
from kb.model.mechanism import Mechanism
from kb.model.values import name
from tests.formats.samples import EVERYTHING

TOKEN = re.compile(rb"[\w.+-]+|\s+|.", re.S)
ODD = [
    b"",
    b"0",
    b"-1",
    b"nan",
    b"1e15",
    b"1e-300",
    b"1e999",
    b"0 0 0",
    b"\xff",
    b"\0",
    b"[]",
    b"{}",
    b"true",
]
ODD += [b"world", b"__model__", b"::", b'"', b"\n", b",", b"[[1]]", b'["a", 1]', b"\xc2\xb2", b"|", b"()"]
TREE = Mechanism.from_dict(
    {
        "ground": "a",
        "joints": {
            "A": {"type": "helical", "links": ["a", "b"], "at": [0, 1], "pitch": 2, "driven": True},
            "B": {"type": "universal", "links": ["b", "c"], "at": [1, 1], "axis2": [1, 0]},
            "C": {"type": "prismatic", "links": ["c", "d"], "at": [2, 1]},
        },
        "couplings": {"tie": {"joints": ["A", "C"], "ratio": 2}},
        "points": {"P": {"link": "d", "at": [3, 3]}},
    }
)


@cache
def tokens(extension):
    is_robot = extension in (".urdf", ".sdf", ".xml", ".mjcf")
    return TOKEN.findall(write_bytes(TREE if is_robot else EVERYTHING, extension))


def damaged(parts, random):
    parts = list(parts)
    words = [index for index, part in enumerate(parts) if part[:1].isalnum()]
    for _ in range(random.randint(1, 3)):
        index = random.choice(words) if random.random() < 0.8 else random.randrange(len(parts))
        parts[index] = random.choice(ODD) if random.random() < 0.5 else parts[random.choice(words)]
    return b"".join(parts)


@pytest.mark.parametrize("extension", sorted(set(EXTENSIONS) - {".mjcf"}))
@settings(max_examples=60)
@given(random=st.randoms(use_true_random=False))
def test_damaged_files(extension, random):
    with suppress(KbError):
        mechanism = read_bytes(damaged(tokens(extension), random), f"file{extension}")
        assert Mechanism.from_dict(mechanism.to_dict()).joints == mechanism.joints


@given(st.binary() | st.text().map(str.encode), st.sampled_from(EXTENSIONS))
def test_noise_is_refused(data, extension):
    with pytest.raises(KbError):
        read_bytes(data, f"file{extension}")


NAMES = st.text(
    st.characters(categories=["L", "N", "P", "S"]) | st.sampled_from(" =-'\"#[]|,;"), min_size=1, max_size=5
)


@pytest.mark.parametrize("extension", [".toml", ".json", ".csv", ".xlsx", ".ods", ".graphml"])
@given(
    names=st.lists(NAMES.filter(str.strip).map(name), min_size=5, max_size=5, unique=True),
    at=st.lists(st.floats(-1e9, 1e9), min_size=3, max_size=3),
)
def test_any_names_and_numbers_come_back(extension, names, at):
    joints = {names[0]: {"type": "revolute", "links": names[1:], "at": at}}
    points = {names[1]: {"link": names[2], "at": at}}
    mechanism = Mechanism.from_dict(
        {"name": names[0], "ground": names[1], "joints": joints, "points": points}
    )
    assert read_bytes(write_bytes(mechanism, extension)) == mechanism
