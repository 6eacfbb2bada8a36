"""Tearing the selected faces loose, except on the axis, and turning them."""

from typing import Any

import bmesh
from bmesh.types import BMFace, BMVert

from ....core import Axis, AxisRotateError, Rotation
from ...access.mesh import meshes
from ...access.mesh.editing import copy_face, remove_faces, set_selected
from ...access.mesh.element_refs import ElementRefs
from ...access.placement import local_turn
from ..movable import Preview
from .edit_mode import SelectedVertices
from .symmetry import UNMIRRORED


class DetachedVertices(SelectedVertices):
    _is_ghost = False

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
        """Turns a loose copy while the faces are hidden, as a tear cannot be mended exactly."""
        faces = self._faces()
        verts = list(dict.fromkeys(vert for face in faces for vert in face.verts))
        twins = {vert: self.bm.verts.new(vert.co, vert) for vert in verts}
        ghosts = [copy_face(self.bm, face, twins) for face in faces]
        chosen = set(faces)
        edges = {e for face in faces for e in face.edges if chosen.issuperset(e.link_faces)}
        inner = [vert for vert in verts if edges.issuperset(vert.link_edges)]
        kinds: dict[str, Any] = {"faces": faces, "edges": list(edges), "verts": inner}
        hidden = [ElementRefs(self.mesh, kind, elements) for kind, elements in kinds.items()]
        made = ElementRefs(self.mesh, "faces", ghosts)

        def hide(state: bool) -> None:
            for element in (element for marks in hidden for element in marks.elements):
                element.hide = state

        hide(True)
        set_selected(ghosts, True)
        self._regroup(twins)
        self._is_ghost = True
        bmesh.update_edit_mesh(self.mesh)
        moving = super().preview(axis)

        def restore() -> None:
            if self.mesh.is_editmode:
                moving.restore()
                set_selected(made.elements, False)
                hide(False)
                remove_faces(self.bm, made.elements)
                bmesh.update_edit_mesh(self.mesh)

        return Preview(moving.show, restore)

    @property
    def _in_bulk(self) -> bool:
        return super()._in_bulk and not self._is_ghost

    def _faces(self) -> list[BMFace]:
        """The selected faces, and their mirror images."""
        moving = dict.fromkeys(vert for verts in self._groups.values() for vert in verts)
        touched = dict.fromkeys(face for vert in moving for face in vert.link_faces)
        return [
            face
            for face in touched
            if face.select
            or (all(v in moving for v in face.verts) and not all(v.select for v in face.verts))
        ]

    def _detach(self, turn: Rotation) -> None:
        faces, local = self._faces(), local_turn(self.obj, turn)
        chosen, torn = set(faces), []
        for signs, verts in self._groups.items():
            on_axis = local.mirrored(signs).near_axis(meshes.coordinates(verts))
            torn += [
                vert
                for vert, on in zip(verts, on_axis)
                if not on
                and not chosen.isdisjoint(vert.link_faces)
                and any(e.is_wire or not chosen.issuperset(e.link_faces) for e in vert.link_edges)
            ]
        twins = {vert: self.bm.verts.new(vert.co, vert) for vert in torn}

        selected, active = [face for face in faces if face.select], self.bm.faces.active
        set_selected([*selected, *(edge for vert in torn for edge in vert.link_edges)], False)
        set_selected(torn, False)
        copies = {
            face: copy_face(self.bm, face, twins)
            for face in faces
            if not twins.keys().isdisjoint(face.verts)
        }
        selected = [copies.get(face, face) for face in selected]
        if active in copies:
            self.bm.faces.active = copies[active]
        self._regroup(twins)
        remove_faces(self.bm, list(copies))
        set_selected(selected, True)
        set_selected(self._groups[UNMIRRORED], True)
        self.bm.select_history.validate()

    def _regroup(self, twins: dict[BMVert, BMVert]) -> None:
        for verts in self._groups.values():
            verts[:] = [twins.get(vert, vert) for vert in verts]
