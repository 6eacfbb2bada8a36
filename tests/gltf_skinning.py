"""Skinning a .glb file as the glTF 2.0 standard says, and so as a viewer shows it.

Blender's importer is no judge of an export: it computes normals anew from the deformed faces.
"""

import json
import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation, Slerp

COMPONENT_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
Y_UP_TO_Z_UP = np.array([(1, 0, 0), (0, 0, -1), (0, 1, 0)])


class Skinned(NamedTuple):
    """All skinned meshes of a file, in Blender's world space."""

    positions: np.ndarray  # (n, 3)
    normals: np.ndarray  # (n, 3) unit vectors
    triangles: np.ndarray  # (m, 3) vertex indices

    def worst_normal_degrees(self):
        """Return the largest angle between a vertex normal and the normal of its triangle."""
        a, b, c = self.positions[self.triangles].transpose(1, 0, 2)
        flat = unit(np.cross(b - a, c - a))
        cosines = np.einsum("tcx,tx->tc", self.normals[self.triangles], flat)
        return np.degrees(np.arccos(np.clip(cosines.min(), -1, 1)))


def skinned(path, seconds):
    """Return a file's skinned meshes at a time, with all its animations playing.

    Blender exports frame f at f / fps seconds. Morph targets are left at rest.
    """
    file = Glb(path)
    worlds = file.world_matrices(seconds)
    positions, normals, triangles = [], [], []
    for node in file.json["nodes"]:
        if "skin" not in node:
            continue
        # The standard ignores the transform of a skinned mesh's own node.
        skin = file.json["skins"][node["skin"]]
        inverse_binds = file.read(skin["inverseBindMatrices"]).reshape(-1, 4, 4).transpose(0, 2, 1)
        joints = worlds[skin["joints"]] @ inverse_binds
        for primitive in file.json["meshes"][node["mesh"]]["primitives"]:
            data = {name: file.read(index) for name, index in primitive["attributes"].items()}
            blend = np.einsum("vj,vjab->vab", data["WEIGHTS_0"], joints[data["JOINTS_0"]])
            linear = blend[:, :3, :3]
            first_vertex = sum(map(len, positions))
            triangles.append(file.read(primitive["indices"]).reshape(-1, 3) + first_vertex)
            positions.append(np.einsum("vab,vb->va", linear, data["POSITION"]) + blend[:, :3, 3])
            normals.append(np.einsum("vba,vb->va", np.linalg.inv(linear), data["NORMAL"]))
    return Skinned(
        np.concatenate(positions) @ Y_UP_TO_Z_UP.T,
        unit(np.concatenate(normals)) @ Y_UP_TO_Z_UP.T,
        np.concatenate(triangles),
    )


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


class Glb:
    """The JSON chunk and the binary chunk of a .glb file."""

    def __init__(self, path):
        content = Path(path).read_bytes()
        (json_length,) = struct.unpack_from("<I", content, 12)
        self.json = json.loads(content[20 : 20 + json_length])
        self.binary = content[28 + json_length :]

    def read(self, index):
        """Return an accessor as a (count, width) array. Blender packs them without gaps."""
        accessor = self.json["accessors"][index]
        view = self.json["bufferViews"][accessor["bufferView"]]
        start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        width = WIDTHS[accessor["type"]]
        dtype = COMPONENT_TYPES[accessor["componentType"]]
        values = np.frombuffer(self.binary, dtype, accessor["count"] * width, start)
        return values.reshape(-1, width).astype(float if values.dtype.kind == "f" else int)

    def world_matrices(self, seconds):
        """Return the (nodes, 4, 4) world matrices at a time."""
        nodes = [dict(node) for node in self.json["nodes"]]
        for animation in self.json.get("animations", []):
            for channel in animation["channels"]:
                target = channel["target"]
                if target["path"] != "weights":
                    sampler = animation["samplers"][channel["sampler"]]
                    value = self.sample(sampler, target["path"], seconds)
                    nodes[target["node"]][target["path"]] = value
        worlds = np.array([local_matrix(node) for node in nodes])
        children = {child for node in nodes for child in node.get("children", [])}
        pending = [index for index in range(len(nodes)) if index not in children]
        while pending:
            parent = pending.pop()
            for child in nodes[parent].get("children", []):
                worlds[child] = worlds[parent] @ worlds[child]
                pending.append(child)
        return worlds

    def sample(self, sampler, path, seconds):
        """Return the value of an animation sampler at a time."""
        times = self.read(sampler["input"]).ravel()
        values = self.read(sampler["output"])
        seconds = np.clip(seconds, times[0], times[-1])
        interpolation = sampler.get("interpolation", "LINEAR")
        assert interpolation != "CUBICSPLINE", "Export with sampled animation"
        if interpolation == "STEP" or len(times) == 1:
            return values[np.searchsorted(times, seconds, side="right") - 1]
        if path == "rotation":
            return Slerp(times, Rotation.from_quat(values))(seconds).as_quat()
        return [np.interp(seconds, times, column) for column in values.T]


def local_matrix(node):
    if "matrix" in node:
        return np.reshape(node["matrix"], (4, 4)).T
    matrix = np.eye(4)
    rotation = Rotation.from_quat(node.get("rotation", (0, 0, 0, 1))).as_matrix()
    matrix[:3, :3] = rotation * node.get("scale", (1, 1, 1))
    matrix[:3, 3] = node.get("translation", (0, 0, 0))
    return matrix
