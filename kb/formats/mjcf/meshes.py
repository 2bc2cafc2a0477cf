"""The mass of a mesh as MuJoCo finds it. Nothing else of a mesh is used."""

import re
from itertools import pairwise
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from kb.errors import KbError
from kb.formats import limits
from kb.formats.mjcf.document import Document
from kb.formats.robots import poses
from kb.formats.robots.masses import Mass
from kb.formats.xml import Node
from kb.numerics.arrays import Array

Mesh = tuple[Array, NDArray[np.integer]]
"""Vertices, and the three of each face."""

MAX_BYTES = 256 * 2**20
"""Of all the meshes of a model together."""
_STL_FACE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
_STL_HEADER = 84


class Meshes:
    def __init__(self, document: Document) -> None:
        self._document, self._bytes = document, 0
        self._nodes = {node.get("name") or _path(node).stem: node for node in document.root.all("asset/mesh")}
        self._weighed: dict[str, Mass | None] = {}

    def weighed(self, name: str) -> Mass | None:
        """Of unit density. None if it is not at hand, or is no binary STL, OBJ or MSH."""
        if name not in self._weighed:
            try:
                with np.errstate(all="raise", under="ignore"):
                    self._weighed[name] = self._weigh(self._nodes[name])
            except (KbError, LookupError, ValueError, ArithmeticError, RuntimeError):
                self._weighed[name] = None
        return self._weighed[name]

    def _weigh(self, node: Node) -> Mass:
        mesh = self._document.with_defaults(node)
        vertices, faces = self._read(node) if node.get("file") else _listed(node)
        turn = poses.from_quaternion(mesh.numbers("refquat", (1, 0, 0, 0)))
        scale = np.array(mesh.numbers("scale", (1, 1, 1)))
        vertices = (vertices - mesh.numbers("refpos", poses.ORIGIN)) @ turn * scale
        rule = mesh.get(
            "inertia", "exact" if self._document.compiler.get("exactmeshinertia") == "true" else "legacy"
        )
        if rule == "convex" or not len(faces):
            from scipy.spatial import ConvexHull

            faces, rule = ConvexHull(vertices).simplices, "shell" if rule == "shell" else "legacy"
        mass = _mass(vertices[faces], rule)
        if not np.isfinite(mass.tensor).all():
            raise ValueError
        return mass

    def _read(self, node: Node) -> Mesh:
        compiler, file = self._document.compiler, _path(node)
        folder = PurePosixPath(compiler.get("meshdir", compiler.get("assetdir", "")))
        path = folder / (file.name if compiler.get("strippath") == "true" else file)
        data = limits.read_limited(self._document.includes.find(str(path), node), MAX_BYTES - self._bytes)
        self._bytes += len(data)
        return {".stl": _stl, ".obj": _obj, ".msh": _msh}[path.suffix.lower()](data)


def _path(mesh: Node) -> PurePosixPath:
    return PurePosixPath(mesh.get("file", "").replace("\\", "/"))


def _listed(mesh: Node) -> Mesh:
    vertices, faces = (mesh.get(key, "").split() for key in ("vertex", "face"))
    return np.array(vertices, float).reshape(-1, 3), np.array(faces, int).reshape(-1, 3)


def _stl(data: bytes) -> Mesh:
    count = int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")
    corners = np.frombuffer(data, _STL_FACE, count, _STL_HEADER)["corners"]
    return corners.reshape(-1, 3).astype(float), np.arange(3 * count).reshape(-1, 3)


def _msh(data: bytes) -> Mesh:
    """MuJoCo's own: four counts, then vertices, normals, places in a texture, and faces."""
    vertices, normals, places, faces = np.frombuffer(data, "<u4", 4).tolist()
    start = 4 * (4 + 3 * vertices + 3 * normals + 2 * places)
    corners = np.frombuffer(data, "<f4", 3 * vertices, 16).astype(float)
    return corners.reshape(-1, 3), np.frombuffer(data, "<i4", 3 * faces, start).reshape(-1, 3)


def _obj(data: bytes) -> Mesh:
    vertices = np.array(re.findall(rb"(?m)^v[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)", data), float)
    faces = []
    for line in re.findall(rb"(?m)^f[ \t]+(.*)", data):
        first, *others = (int(word.partition(b"/")[0]) for word in line.split())
        faces += [(first, *pair) for pair in pairwise(others)]
    counted = np.array(faces, int).reshape(-1, 3)
    return vertices, counted - (counted > 0)


def _mass(triangles: Array, rule: str) -> Mass:
    """From a pyramid on each face. The `legacy` rule counts each as positive, so a hollow weighs too."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
    areas, middles = np.linalg.norm(normals, axis=1), triangles.mean(axis=1)

    def shares(apex: Array) -> Array:
        volumes = ((middles - apex) * normals).sum(axis=1) / 3
        return (
            areas
            if rule == "shell"
            else np.abs(volumes)
            if rule == "legacy"
            else volumes * np.sign(volumes.sum())
        )

    centre = areas @ middles / areas.sum()
    if rule != "shell":
        centre = shares(centre) @ (3 * middles + centre) / 4 / shares(centre).sum()
    weights, corners = shares(centre), triangles - centre
    sums = corners.sum(axis=1)
    second = np.einsum("f,fki,fkj->ij", weights, corners, corners) + np.einsum(
        "f,fi,fj->ij", weights, sums, sums
    )
    second /= 12 if rule == "shell" else 20
    return Mass(float(weights.sum()), centre, np.trace(second) * np.eye(3) - second)
