"""What an extrusion sweeps: the selection's outline, and the way that each edge of it runs."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from bmesh.types import BMEdge, BMFace, BMVert

from ...core import AxisRotateError
from ...geometry.arrays import Floats, dot_rows, lengths, normalize
from ...geometry.local_turn import LocalTurn
from ..access.mesh import meshes
from ..access.mesh.coincident import unique_vertices
from ..access.mesh.topology import edge_in_winding_order
from ..access.selection_context import MeshSelection

Item = TypeVar("Item")


class Side(NamedTuple):
    """An edge to sweep. The faces that it leaves run along it from `start` to `end`."""

    start: BMVert
    end: BMVert
    example: BMFace | None  # whose material, shading and UVs they take

    def reversed(self) -> "Side":
        return Side(self.end, self.start, self.example)


class Region(NamedTuple):
    """Selected faces that hang together."""

    faces: list[BMFace]
    attached: bool  # to other faces, so that it is their end rather than a sheet to thicken
    backward: bool  # a sheet that sweeps against its normal


class Profile:
    def __init__(self, part: MeshSelection, step: LocalTurn) -> None:
        """`step` is a small turn the way that the sweep goes."""
        self._name, self._step, self._seams = part.obj.name, step, part.seams
        on_axis = step.near_axis(meshes.coordinates(part.verts))
        self.still = {vert for vert, on in zip(part.verts, on_axis) if on}
        self.moving = [vert for vert in part.verts if vert not in self.still]
        self.sides: list[Side] = []
        self.regions = [self._region(faces) for faces in _connected(part.faces, self._beside)]

        self.edges = [edge for edge in part.edges if self._is_lone(edge)]
        free = []
        for edge in filter(self._leaves_axis, self.edges):
            sides = self._seams.sides_at(edge)
            if len(sides) == 1:
                self.sides.append(Side(*edge_in_winding_order(*sides[0]), sides[0][0]).reversed())
            else:
                free.append(edge)
        self._add_chains(free)
        self.points = [v for v in self.moving if not any(edge.select for edge in v.link_edges)]
        if self.points:
            bare = set(self.points)
            joined = [vert for vert in self.moving if vert not in bare]
            self.points = [v for v in unique_vertices(joined + self.points) if v in bare]
        self._check_crossings()

    def _is_lone(self, edge: BMEdge) -> bool:
        """Whether a selected edge has no selected face, and is the first selected in its place."""
        first = next(each for each in self._seams.edges_at(edge) if each.select)
        return first == edge and not any(face.select for face in self._seams.faces_at(edge))

    def _beside(self, face: BMFace) -> Iterable[BMFace]:
        return (other for edge in face.edges for other in self._seams.faces_at(edge))

    def _leaves_axis(self, edge: BMEdge) -> bool:
        return not self.still.issuperset(edge.verts)

    def _region(self, faces: list[BMFace]) -> Region:
        chosen, sides, attached = set(faces), [], False
        for face in faces:
            for edge in filter(self._leaves_axis, face.edges):
                around = self._seams.faces_at(edge)
                outside = [other for other in around if other not in chosen]
                if len(around) - len(outside) == 1:
                    sides.append(
                        Side(*edge_in_winding_order(face, edge), outside[0] if outside else face)
                    )
                    attached |= bool(outside)
        if not sides:
            raise AxisRotateError(
                f'The selected faces of "{self._name}" have no outline to sweep. '
                "Select part of the surface, such as one end"
            )
        for face in faces:
            face.normal_update()
        normals = np.array([(face.normal * face.calc_area()).to_tuple() for face in faces])
        moves = self._moves(np.array([face.calc_center_median().to_tuple() for face in faces]))
        volumes = dot_rows(normals, moves)
        if not attached and np.abs(volumes).sum() <= 1e-6 * (lengths(normals) @ lengths(moves)):
            raise AxisRotateError(
                f'The selected faces of "{self._name}" would only slide in their own plane. '
                "Choose an axis that is not along their normal"
            )
        backward = not attached and volumes.sum() < 0
        self.sides += [side.reversed() for side in sides] if backward else sides
        return Region(faces, attached, bool(backward))

    def _add_chains(self, edges: list[BMEdge]) -> None:
        """Edges with no one face to agree with: each chain runs one way, and faces outward."""
        waiting = dict.fromkeys(edges)
        while waiting:
            first = waiting.popitem()[0]
            chain = [Side(first.verts[0], first.verts[1], _any_face(first))]
            for side in chain:  # It grows as we go.
                for joint in (side.start, side.end):
                    for edge in [edge for edge in joint.link_edges if edge in waiting]:
                        del waiting[edge]
                        onward = Side(joint, edge.other_vert(joint), _any_face(edge))
                        chain.append(onward if joint == side.end else onward.reversed())
            starts, ends = _ends(chain)
            middles = (starts + ends) / 2
            normals = np.cross(ends - starts, self._moves(middles))
            outward = dot_rows(normals, self._step.offsets(middles)).sum() >= 0
            self.sides += chain if outward else [side.reversed() for side in chain]

    def _check_crossings(self) -> None:
        """An edge that the axis cuts would sweep out a bow tie."""
        sides = [side for side in self.sides if self.still.isdisjoint(side[:2])]
        starts, ends = (normalize(self._step.offsets(points)) for points in _ends(sides))
        if (lengths(starts + ends) < 1e-5).any():
            raise AxisRotateError(
                f'The axis cuts through a selected edge of "{self._name}". '
                "Select only what is on one side of it, or add a vertex there"
            )

    def _moves(self, points: Floats) -> Floats:
        return self._step.points(points) - points


def _ends(sides: list[Side]) -> tuple[Floats, Floats]:
    return meshes.coordinates(s.start for s in sides), meshes.coordinates(s.end for s in sides)


def _any_face(edge: BMEdge) -> BMFace | None:
    return edge.link_faces[0] if edge.link_faces else None


def _connected(items: list[Item], beside: Callable[[Item], Iterable[Item]]) -> Iterator[list[Item]]:
    waiting = dict.fromkeys(items)
    while waiting:
        group = [waiting.popitem()[0]]
        for item in group:  # It grows as we go.
            for other in beside(item):
                if other in waiting:
                    del waiting[other]
                    group.append(other)
        yield group
