"""Tearing the selected faces loose, except on the axis, and turning them."""

from typing import Any

import bmesh
from bmesh.types import BMFace, BMVert

from ....core import Axis, AxisRotateError, Rotation
from ....geometry.local_turn import LocalTurn
from ...access.mesh import meshes
from ...access.mesh.editing import copy_face, remove_faces, set_selected
from ...access.mesh.element_refs import ElementRefs
from ...access.placement import local_turn
from ..movable import Preview
from .edit_mode import SelectedVertices
from .symmetry import UNMIRRORED


class DetachedVertices(SelectedVertices):
    """Selected faces that open like a flap: they stay joined to the mesh only along the axis."""

    _moves_preview_copy = False

    def check(self, turn: Rotation) -> None:
        super().check(turn)
        if not self.mesh.total_face_sel:
            raise AxisRotateError(
                f'No face of "{self.obj.name}" is selected, so nothing can come loose. '
                "Select whole faces, or turn off Detach"
            )

    def turn(self, turn: Rotation) -> list[str]:
        self._detach(turn)
        warnings = super().turn(turn)
        self.bm.normal_update()
        bmesh.update_edit_mesh(self.mesh)
        return warnings

    def preview(self, axis: Axis) -> Preview:
        """Turn a loose copy while the faces are hidden, as a tear cannot be mended exactly."""
        faces = self._moving_faces()
        verts = list(dict.fromkeys(vert for face in faces for vert in face.verts))
        vert_copies = self._copy_vertices(verts)
        face_copies = [copy_face(self.bm, face, vert_copies) for face in faces]
        original_refs = self._refs_to_hide(faces, verts)
        copy_refs = ElementRefs(self.mesh, "faces", face_copies)

        def set_originals_hidden(hidden: bool) -> None:
            for refs in original_refs:
                for element in refs.elements:
                    element.hide = hidden

        set_originals_hidden(True)
        set_selected(face_copies, True)
        self._move_copies_instead(vert_copies)
        self._moves_preview_copy = True
        bmesh.update_edit_mesh(self.mesh)
        copy_preview = super().preview(axis)

        def restore() -> None:
            if self.mesh.is_editmode:
                copy_preview.restore()
                set_selected(copy_refs.elements, False)
                set_originals_hidden(False)
                remove_faces(self.bm, copy_refs.elements)
                bmesh.update_edit_mesh(self.mesh)

        return Preview(copy_preview.show, restore)

    @property
    def _can_move_in_bulk(self) -> bool:
        # The bulk route moves all that is selected, and the hidden originals still are.
        return super()._can_move_in_bulk and not self._moves_preview_copy

    def _moving_faces(self) -> list[BMFace]:
        """Return the selected faces, and their mirror images."""
        # Dictionaries serve as sets that keep their order.
        moving = dict.fromkeys(vert for verts in self._mirror_groups.values() for vert in verts)
        adjacent_faces = dict.fromkeys(face for vert in moving for face in vert.link_faces)

        def is_mirror_image(face: BMFace) -> bool:
            moves_whole = all(vert in moving for vert in face.verts)
            return moves_whole and not all(vert.select for vert in face.verts)

        return [face for face in adjacent_faces if face.select or is_mirror_image(face)]

    def _refs_to_hide(self, faces: list[BMFace], verts: list[BMVert]) -> list[ElementRefs]:
        """Return the faces, with those of their edges and vertices that nothing else uses."""
        face_set = set(faces)
        edges = (edge for face in faces for edge in face.edges)
        inner_edges = {edge for edge in edges if face_set.issuperset(edge.link_faces)}
        inner_verts = [vert for vert in verts if inner_edges.issuperset(vert.link_edges)]
        by_kind: dict[str, Any] = {"faces": faces, "edges": list(inner_edges), "verts": inner_verts}
        return [ElementRefs(self.mesh, kind, elements) for kind, elements in by_kind.items()]

    def _detach(self, turn: Rotation) -> None:
        """Rebuild the faces along the tear on copies of its vertices, and keep them selected."""
        faces = self._moving_faces()
        torn_verts = self._vertices_to_tear(faces, local_turn(self.obj, turn))
        vert_copies = self._copy_vertices(torn_verts)

        selected_faces = [face for face in faces if face.select]
        active_face = self.bm.faces.active
        torn_edges = [edge for vert in torn_verts for edge in vert.link_edges]
        set_selected([*selected_faces, *torn_edges], False)
        set_selected(torn_verts, False)

        face_copies = {
            face: copy_face(self.bm, face, vert_copies)
            for face in faces
            if not vert_copies.keys().isdisjoint(face.verts)
        }
        selected_faces = [face_copies.get(face, face) for face in selected_faces]
        if active_face in face_copies:
            self.bm.faces.active = face_copies[active_face]
        self._move_copies_instead(vert_copies)
        remove_faces(self.bm, list(face_copies))

        set_selected(selected_faces, True)
        set_selected(self._mirror_groups[UNMIRRORED], True)
        self.bm.select_history.validate()

    def _vertices_to_tear(self, faces: list[BMFace], local: LocalTurn) -> list[BMVert]:
        """Return the vertices off the axis that the faces share with the rest of the mesh."""
        face_set = set(faces)
        torn_verts = []
        for signs, verts in self._mirror_groups.items():
            on_axis = local.mirrored(signs).near_axis(meshes.coordinates(verts))
            for vert, is_on_axis in zip(verts, on_axis):
                if is_on_axis or face_set.isdisjoint(vert.link_faces):
                    continue
                edges = vert.link_edges
                if any(edge.is_wire or not face_set.issuperset(edge.link_faces) for edge in edges):
                    torn_verts.append(vert)
        return torn_verts

    def _copy_vertices(self, verts: list[BMVert]) -> dict[BMVert, BMVert]:
        """Add a loose copy of each vertex, and return the copies by their originals."""
        return {vert: self.bm.verts.new(vert.co, vert) for vert in verts}

    def _move_copies_instead(self, vert_copies: dict[BMVert, BMVert]) -> None:
        """Let each copy take its original's place among the vertices that turn."""
        for verts in self._mirror_groups.values():
            verts[:] = [vert_copies.get(vert, vert) for vert in verts]
