import bpy
import numpy as np
import reference
import staging as s
from staging import close


def turned_as_it_should(obj, points):
    """`points` reads the local positions, of which only the first should turn."""
    start = s.carried(s.matrix(obj), points())
    bpy.ops.axisrot.rotate(**s.custom(*reference.OBLIQUE))
    start[:1] = reference.turned(start[:1], *reference.OBLIQUE)
    close(s.carried(s.matrix(obj), points()), start)


def test_hair_points_turn():
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([3, 2])
    hair.attributes["position"].data.foreach_set("vector", np.arange(15.0) / 9)
    hair.attributes.new(".selection", "BOOLEAN", "POINT").data[0].value = True
    obj = s.link(hair, **s.AWKWARD)
    bpy.ops.object.mode_set(mode="EDIT")
    turned_as_it_should(obj, lambda: [point.position[:] for point in hair.points])


def test_grease_pencil_points_turn():
    is_legacy = bpy.app.version < (4, 3, 0)
    (bpy.ops.object.gpencil_add if is_legacy else bpy.ops.object.grease_pencil_add)(type="STROKE")
    obj = bpy.context.object
    obj.location, obj.scale = (1, 2, 3), (1, 2, 0.5)
    bpy.ops.object.mode_set(mode="EDIT_GPENCIL" if is_legacy else "EDIT")
    (bpy.ops.gpencil if is_legacy else bpy.ops.grease_pencil).select_all(action="DESELECT")

    def stroke():
        frame = obj.data.layers["Lines"].frames[0]
        return (frame if is_legacy else frame.drawing).strokes[0]

    stroke().points[0].select = True
    name = "co" if is_legacy else "position"
    turned_as_it_should(obj, lambda: [getattr(point, name)[:] for point in stroke().points])
