import warnings

import bpy
import numpy as np
import pytest
import staging as s
from staging import api, close, same

AXIS = api.Axis((1, 2, 2), (3, -1, 4))


@pytest.mark.parametrize("along", "XYZ")
@pytest.mark.parametrize("placing", [{}, s.AWKWARD])
def test_the_origin_goes_to_the_axis_and_nothing_moves(along, placing):
    door = s.cube(**placing)
    handle = s.cube("Handle", parent=door, location=(1, 0, 0))
    twin = s.link(door.data, "Twin", location=(9, 0, 0), scale=door.scale)
    before = [s.world(obj) for obj in (door, handle, twin)]
    s.select(door)
    bpy.ops.axisrot.set_origin(direction=AXIS.direction, origin=AXIS.origin, along=along)
    close([s.world(obj) for obj in (door, handle, twin)], before)
    matrix = s.matrix(door)
    s.is_line(AXIS, matrix[:3, 3], matrix[:3, 3] + matrix[:3, "XYZ".index(along)])
    assert twin.data == door.data


def test_shape_keys_normals_and_a_stored_axis_stay():
    door = s.cube(**s.AWKWARD)
    door.shape_key_add()
    key = door.shape_key_add()
    key.data[0].co.z += 1
    door.data.normals_split_custom_set([(0, 0.6, 0.8)] * 24)
    api.set_axis(api.edge_axis(door, 3))

    def seen():
        matrix, stored = s.matrix(door), api.stored_axis()
        normals = [each.vector for each in door.data.corner_normals] @ np.linalg.inv(matrix[:3, :3])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        shape = s.carried(matrix, [point.co for point in key.data])
        return np.vstack([shape, normals, stored.origin, stored.direction])

    before = seen()
    api.set_origin([door], AXIS)
    close(seen(), before, 2e-3)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda obj: obj.modifiers.new("Mirror", "MIRROR"), "goes by the origin"),
        (lambda obj: obj.keyframe_insert("location"), "is animated"),
    ],
)
def test_what_depends_on_the_origin_is_refused(spoil, message):
    spoil(door := s.cube(**s.AWKWARD))
    points, matrix = s.local(door), s.matrix(door)
    with pytest.raises(api.AxisRotateError, match=message):
        api.set_origin([door], AXIS)
    same(s.local(door), points)
    same(s.matrix(door), matrix)
    assert len(bpy.data.meshes) == 1


def test_what_follows_by_child_of_stays():
    door, label = s.cube(**s.AWKWARD), s.cube("Label", location=(1, 0, 0))
    label.constraints.new("CHILD_OF").target = door
    before = s.world(label)
    with pytest.warns(UserWarning, match='shear in "Label"'):
        api.set_origin([door], AXIS)
    close(s.world(label), before)


@pytest.mark.parametrize(("old_height", "new_height"), [(0.5, 0.5), (40, 1), (-40, 1)])
def test_the_origin_keeps_its_height_unless_that_is_beyond_the_object(old_height, new_height):
    corners = [(x, 0, z - old_height) for x, z in ((0, 0), (1, 0), (1, 2), (0, 2))]
    door = s.mesh(corners, [range(4)], location=(0, 0, old_height))
    api.set_origin([door], api.Axis((0, 0, 1), (1, 0, 900)))
    close(s.matrix(door)[:3, 3], (1, 0, new_height))


UPRIGHT = api.Axis((0, 0, 1), (1, 1, 0))


def modifier(obj, kind, **settings):
    added = obj.modifiers.new(kind, kind)
    for name, value in settings.items():
        setattr(added, name, value)
    return added


def node_modifier(obj, kind, socket):
    """Pass the geometry through one node, and return the tree and that node."""
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    first, node, last = map(tree.nodes.new, ("NodeGroupInput", kind, "NodeGroupOutput"))
    tree.links.new(first.outputs[0], node.inputs[socket])
    tree.links.new(node.outputs[0], last.inputs[0])
    modifier(obj, "NODES", node_group=tree)
    return tree, node


def key(owner, name, *values):
    for frame, value in zip((1, 10, 20), values):
        setattr(owner, name, value)
        owner.keyframe_insert(name, frame=frame)
    setattr(owner, name, values[0])


def instances(door):
    tree, node = node_modifier(door, "GeometryNodeInstanceOnPoints", "Points")
    tree.links.new(tree.nodes.new("GeometryNodeMeshCube").outputs[0], node.inputs["Instance"])


def keyed_nodes(door):
    _, node = node_modifier(door, "GeometryNodeTransform", "Geometry")
    key(node.inputs["Scale"], "default_value", (1, 1, 1), (2, 2, 2), (1, 1, 1))


def nodes_for_renders(door):
    tree, node = node_modifier(door, "GeometryNodeSetPosition", "Geometry")
    negation = tree.nodes.new("FunctionNodeBooleanMath")
    negation.operation = "NOT"
    tree.links.new(tree.nodes.new("GeometryNodeIsViewport").outputs[0], negation.inputs[0])
    tree.links.new(negation.outputs[0], node.inputs["Selection"])
    node.inputs["Offset"].default_value = (0, 0, 1)


def hidden_mirror(door):
    modifier(s.cube("Other", hide_viewport=True), "MIRROR", mirror_object=door)


def follower_in_another_scene(door):
    other = bpy.data.objects.new("Other", None)
    bpy.data.scenes.new("Second").collection.objects.link(other)
    other.constraints.new("COPY_LOCATION").target = door


def keyed_follower(door):
    constraint = s.link().constraints.new("COPY_LOCATION")
    constraint.target = door
    key(constraint, "influence", 0, 1)


def driven_light(door):
    variable = bpy.data.lights.new("Lamp", "POINT").driver_add("energy").driver.variables.new()
    variable.type = "TRANSFORMS"
    variable.targets[0].id = door


def on_particles(door):
    settings = modifier(s.cube("Emitter"), "PARTICLE_SYSTEM").particle_system.settings
    settings.render_type = "OBJECT"
    settings.instance_object = door


@pytest.mark.parametrize(
    "spoil",
    [
        instances,
        keyed_nodes,
        nodes_for_renders,
        hidden_mirror,
        follower_in_another_scene,
        keyed_follower,
        driven_light,
        on_particles,
        lambda door: key(modifier(door, "SIMPLE_DEFORM"), "angle", 0, 1),
        lambda door: modifier(door, "MIRROR", show_viewport=False),
        lambda door: bpy.ops.rigidbody.object_add(),
        lambda door: bpy.ops.object.forcefield_toggle(),
    ],
)
def test_what_would_move_out_of_sight_is_refused(spoil):
    door = s.cube(location=(0.3, 0, 0))
    door.shape_key_add()
    spoil(door)

    def state():
        switches = [each.show_viewport for each in door.modifiers]
        hidden = [obj.hide_viewport for obj in bpy.data.objects]
        shape = [point.co[:] for point in door.data.shape_keys.key_blocks[0].data]
        return s.world(door).tolist(), shape, switches, hidden, bpy.data.scenes.keys()

    before = state()
    with pytest.raises(api.AxisRotateError, match=r"origin.*Add Hinge"):
        api.set_origin([door], AXIS)
    assert state() == before


def evaluated(obj):
    result = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    points = [vertex.co[:] for vertex in result.to_mesh().vertices]
    return s.carried(s.matrix(obj), np.reshape(points, (-1, 3)))


def hooked(door):
    hook = modifier(door, "HOOK", object=s.link(name="Hook"))
    hook.vertex_indices_set([0, 1])
    hook.object.location.x = 2


def hinged(door):
    api.add_hinge([door], UPRIGHT, limits=(-1, 1))
    door.parent.rotation_euler.z = 0.5


@pytest.mark.parametrize(
    "prepare",
    [
        hooked,
        hinged,
        lambda door: key(modifier(door, "BEVEL"), "width", 0.1, 0.2),
        lambda door: modifier(door, "SUBSURF"),
        lambda door: modifier(door, "SOLIDIFY"),
        lambda door: modifier(door, "MIRROR", mirror_object=s.link()),
        lambda door: node_modifier(door, "GeometryNodeSetShadeSmooth", 0),
        lambda door: node_modifier(door, "GeometryNodeGeometryToInstance", 0),
    ],
)
def test_what_does_not_go_by_the_origin_is_allowed(prepare):
    prepare(door := s.cube(location=(3, 0, 1), rotation_euler=(0.3, 0.2, 1)))
    before = np.vstack([s.world(door), evaluated(door)])
    api.set_origin([door], AXIS)
    close(np.vstack([s.world(door), evaluated(door)]), before)
    s.is_line(AXIS, s.matrix(door)[:3, 3], s.matrix(door)[:3, 3] + s.matrix(door)[:3, 2])


def test_a_pose_without_a_key_survives_the_check():
    door, mirror = s.cube(), s.link()
    key(mirror, "location", (0, 0, 0), (5, 0, 0))
    modifier(door, "MIRROR", mirror_object=mirror)
    bpy.context.view_layer.update()
    mirror.location.y = 7
    api.set_origin([door], AXIS)
    close(s.matrix(mirror)[:3, 3], (0, 7, 0))


@pytest.mark.parametrize("scale", [(1, -1, 1), (-2, -2, 2), (-1, -1, -1)])
def test_a_scale_keeps_its_signs(scale):
    door = s.cube()
    twin = s.link(door.data, scale=scale)
    before = s.world(twin)
    api.set_origin([door], AXIS)
    close(twin.scale, scale)
    close(s.world(twin), before)


@pytest.mark.parametrize("lean", [0, 1e-6, 1e-3])
def test_an_axis_that_points_down_gives_only_a_half_turn_or_none(lean):
    down = api.Axis((lean, lean, -1), (1, 1, 0))
    door, upright = s.cube(), s.cube()
    api.set_origin([door], down)
    close(s.matrix(door)[:3, :3], np.diag([1, -1, -1]), 3e-3)
    api.set_origin([upright], down, nearest_sense=True)
    close(s.matrix(upright)[:3, :3], np.eye(3), 3e-3)


@pytest.mark.parametrize(
    "make",
    [
        lambda: s.link(bpy.data.cameras.new("Camera")),
        lambda: s.link(bpy.data.lights.new("Light", "SUN")),
        lambda: s.link(bpy.data.armatures.new("Rig")),
        lambda: s.link(instance_type="COLLECTION"),
        lambda: s.link(empty_display_type="IMAGE"),
    ],
)
def test_what_is_placed_by_its_origin_is_sent_to_add_hinge(make):
    with pytest.raises(api.AxisRotateError, match=r"origin\. Use Add Hinge"):
        api.set_origin([make()], AXIS)


def test_a_hinge_and_its_mount_are_refused():
    hinged(door := s.cube())
    for empty in (door.parent, door.parent.parent):
        with pytest.raises(api.AxisRotateError, match="part of a hinge"):
            api.set_origin([empty], AXIS)


def test_a_vertex_that_is_not_a_number_is_refused():
    door = s.cube("Door")
    door.data.vertices[3].co.x = np.nan
    with pytest.raises(api.AxisRotateError, match=r'"Door" has a vertex'):
        api.set_origin([door], AXIS)


def test_a_flat_curve_moves_its_origin_only_in_its_plane():
    bpy.ops.curve.primitive_bezier_circle_add()
    curve = bpy.context.object
    curve.data.dimensions = "2D"
    curve.shape_key_add()
    before = evaluated(curve)
    with pytest.raises(api.AxisRotateError, match="would move"):
        api.set_origin([curve], AXIS)
    same(evaluated(curve), before)
    api.set_origin([curve], UPRIGHT)
    close(evaluated(curve), before)


@pytest.mark.parametrize(
    ("output", "axis", "warns"),
    [
        ("Object", UPRIGHT, True),
        ("Generated", AXIS, True),
        ("Generated", UPRIGHT, False),
        ("UV", AXIS, False),
    ],
)
def test_textures_stay_or_a_warning_says_so(output, axis, warns):
    door, material = s.cube(), bpy.data.materials.new("Wood")
    if material.node_tree is None:
        material.use_nodes = True
    tree = material.node_tree
    coordinates = tree.nodes.new("ShaderNodeTexCoord")
    tree.links.new(coordinates.outputs[output], tree.nodes["Principled BSDF"].inputs[0])
    door.data.materials.append(material)
    door.data.use_auto_texspace = False
    door.data.texspace_location = (0.5, 0, 0)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        api.set_origin([door], axis)
    assert [f"{output} coordinates" in str(each.message) for each in caught] == [True] * warns
    close(s.carried(s.matrix(door), door.data.texspace_location), (0.5, 0, 0))


def test_a_child_that_gets_shear_is_named():
    door = s.cube(scale=(1, 3, 1))
    s.cube("Handle", parent=door)
    with pytest.warns(UserWarning, match='shear in "Handle"'):
        api.set_origin([door], AXIS)


def test_a_mesh_with_a_bone_hinge_stays_in_its_pose():
    box = s.cube()
    s.lid_of(box)
    bpy.ops.axisrot.add_hinge(source="EDGE")
    s.leave_edit()
    for bone in box.parent.pose.bones:
        bone.rotation_euler.y = 0.7
    before = evaluated(box)
    assert np.abs(before - s.world(box)).max() > 0.5
    api.set_origin([box], AXIS)
    close(evaluated(box), before)


@pytest.mark.parametrize("kind", ["limit", "modifier that is off", "constraint without influence"])
def test_what_will_go_by_the_origin_later_is_warned_of(kind):
    door = s.cube("Door")
    if kind == "limit":
        step = door.constraints.new("LIMIT_LOCATION")
    elif kind == "modifier that is off":
        step = door.modifiers.new("Mirror", "MIRROR")
        step.show_viewport = step.show_render = False
    else:
        step = s.cube("Label").constraints.new("COPY_LOCATION")
        step.target, step.influence = door, 0
    with pytest.warns(UserWarning, match=f'"{step.name}" of .* will go by the new origin'):
        api.set_origin([door], AXIS)
