"""Refusing a new origin where settings show that something goes by the old one.

These are the cases that `trial` could miss: physics, drivers, and settings that may change.
"""

from collections.abc import Iterator
from typing import Any

from bpy.types import ID, Camera, Object, ParticleSettings

from ....core import AxisRotateError
from ....geometry.arrays import Floats
from ...access.animation import fcurves_of, is_animated
from ...access.hinges import is_hinge_empty, mount_or_self
from ...access.mesh import meshes
from ...access.placement import is_linked
from .changeover import point_arrays
from .dependencies import SHAPE_ONLY_MODIFIERS, Dependencies, constraints_of
from .spaces import OriginChanges, keeps_xy_plane

_SUPPORTED_TYPES = ("MESH", "CURVE", "SURFACE", "LATTICE", "EMPTY")
_USE_HINGE = "Use Add Hinge, which gives it a parent on the axis"

# How the data paths start that depend on the local space: an object's, and those of its data.
_PLACEMENT_PATHS = ("location", "rotation", "scale", "matrix", "dimensions", "bound_box")
_POINT_PATHS = ("vertices", "splines", "points")

# These modifiers and constraints hold an inverse matrix, which makes up for the change.
_COMPENSATED = ("HOOK", "CHILD_OF")
# These constraints wait until the object is moved, and then measure its origin or its axes.
_LIMITS = ("LIMIT_LOCATION", "LIMIT_DISTANCE", "LIMIT_ROTATION", "FLOOR")
# These modifiers change UVs or normals, which `trial` does not compare.
_SHADING_MODIFIERS = ("UV_PROJECT", "UV_WARP", "NORMAL_EDIT")


def check_changeable(obj: Object) -> None:
    """Raise if an object's own origin cannot be changed."""
    obstacle = _obstacle(obj)
    if obstacle:
        raise AxisRotateError(f'"{obj.name}" {obstacle}')
    if obj.data:
        for items, name, width in point_arrays(obj.data):
            meshes.check_finite(obj, meshes.read_array(items, name, width))


def check_stays_flat(obj: Object, new_to_old: Floats) -> None:
    """Raise if a 2D curve would leave its local XY plane, to which Blender flattens it."""
    is_flat = obj.type == "CURVE" and getattr(obj.data, "dimensions", "") == "2D"
    if is_flat and not keeps_xy_plane(new_to_old):
        raise AxisRotateError(
            f'"{obj.name}" is a 2D curve, and would move out of its plane. '
            "Make it 3D, or use Add Hinge"
        )


def check_dependents(changes: OriginChanges, dependencies: Dependencies) -> None:
    """Raise if a setting anywhere in the file goes by an origin that is to change."""
    for block in (*changes, *dependencies.direct_users(changes)):
        for setting in _settings_by_origin(block, changes):
            raise AxisRotateError(
                f'{setting} of "{block.name}" goes by the origin that would change. '
                "Use Add Hinge, which keeps that origin"
            )
    for block in dependencies.downstream(changes):
        if isinstance(block, ParticleSettings):
            for obj in _particle_objects(block):
                if obj in changes:
                    raise AxisRotateError(
                        f'"{obj.name}" is placed by its origin on the particles "{block.name}". '
                        f"{_USE_HINGE}"
                    )


def dormant_warnings(changes: OriginChanges, dependencies: Dependencies) -> list[str]:
    """Warn of settings that go by a changed origin, but move nothing until something changes."""
    warnings = []
    for block in dict.fromkeys((*changes, *dependencies.direct_users(changes))):
        steps = (*block.modifiers, *constraints_of(block)) if isinstance(block, Object) else ()
        for step in steps:
            if step.type in SHAPE_ONLY_MODIFIERS or step.type in _COMPENSATED:
                continue
            is_own = block in changes
            is_concerned = is_own or any(target in changes for target in _targets(step))
            if (is_concerned and _is_off(step)) or (is_own and step.type in _LIMITS):
                warnings.append(
                    f'"{step.name}" of "{block.name}" will go by the new origin. '
                    "Check it, or undo and use Add Hinge"
                )
    return warnings


def _is_off(step: Any) -> bool:
    """Tell whether a modifier or a constraint has no effect, in the viewport or in renders."""
    if hasattr(step, "influence"):
        return not (step.enabled and step.influence)
    return not (step.show_viewport or step.show_render)


def _obstacle(obj: Any) -> str:
    """Return why an object must keep its origin, and the remedy, or "" if it need not."""
    if obj.type in ("FONT", "META"):
        return "is laid out from its origin. Convert it to a mesh, or use Add Hinge"
    if obj.type not in _SUPPORTED_TYPES or obj.instance_type != "NONE":
        return f"would move along with its origin. {_USE_HINGE}"
    if obj.type == "EMPTY" and obj.empty_display_type == "IMAGE":
        return f"shows an image, which would move along with its origin. {_USE_HINGE}"
    if obj.mode != "OBJECT":
        return "is being edited. Switch to Object Mode"
    if is_linked(obj) or (obj.data and (obj.data.library or obj.data.override_library)):
        return "is linked from a library. Make it local, or use Add Hinge"
    if _is_hinge_or_mount(obj):
        return "is part of a hinge, whose axis would move. Select only what hangs on the hinge"
    if is_animated(obj) or any(path.startswith(_POINT_PATHS) for path in _animated_paths(obj.data)):
        return f"is animated around its present origin. {_USE_HINGE}"
    if _has_physics_by_origin(obj):
        return "has physics that goes by the origin. Remove that first, or use Add Hinge"
    return ""


def _is_hinge_or_mount(obj: Object) -> bool:
    if obj.type != "EMPTY" or not all(obj.lock_location):
        return False
    is_mount = any(mount_or_self(child) == obj for child in obj.children)
    return is_mount or is_hinge_empty(obj)


def _has_physics_by_origin(obj: Any) -> bool:
    """Tell whether a simulation uses an object's origin or axes.

    A rigid body's origin is its center of mass, and the center of a simple collision shape.
    """
    body = obj.rigid_body
    if body and (body.type == "ACTIVE" or body.collision_shape not in ("MESH", "CONVEX_HULL")):
        return True
    if obj.rigid_body_constraint or (obj.field and obj.field.type != "NONE"):
        return True
    if any(getattr(modifier, "fluid_type", "") == "DOMAIN" for modifier in obj.modifiers):
        return True
    return any(any(system.settings.object_align_factor) for system in obj.particle_systems)


def _particle_objects(settings: Any) -> list[Object]:
    if settings.render_type == "COLLECTION" and settings.instance_collection:
        return list(settings.instance_collection.all_objects)
    return [settings.instance_object] if settings.render_type == "OBJECT" else []


def _settings_by_origin(block: ID, changes: OriginChanges) -> Iterator[str]:
    """Yield a description of each setting of a data-block that goes by a changed origin."""
    for owner in (block, getattr(block, "node_tree", None)):
        if any(_reads_placement(curve.driver, changes) for curve in _drivers(owner)):
            yield "A driver"
    focus: Any = block.dof if isinstance(block, Camera) else None
    if focus and focus.use_dof and focus.focus_object in changes:
        yield "The focus"
    if not isinstance(block, Object):
        return
    animated_paths = _animated_paths(block)
    for step in (*block.modifiers, *constraints_of(block)):
        if step.type in SHAPE_ONLY_MODIFIERS or step.type in _COMPENSATED:
            continue
        is_targeting = any(target in changes for target in _targets(step))
        if step.type in _SHADING_MODIFIERS:
            if is_targeting or (step.type == "NORMAL_EDIT" and block in changes):
                yield f'The modifier "{step.name}"'
        elif is_targeting or block in changes:
            own_path = step.path_from_id()
            if any(path.startswith(own_path) for path in animated_paths):
                yield f'The animated "{step.name}"'


def _targets(step: Any) -> list[Any]:
    """Return what a modifier's or a constraint's settings point to."""
    properties = step.bl_rna.properties
    targets = [getattr(step, prop.identifier) for prop in properties if prop.type == "POINTER"]
    return targets + [projector.object for projector in getattr(step, "projectors", ())]


def _drivers(block: Any) -> list[Any]:
    animation = getattr(block, "animation_data", None)
    return list(animation.drivers) if animation else []


def _animated_paths(block: Any) -> list[str]:
    """Return the data paths that keys or drivers set in a data-block, which may be None."""
    return [curve.data_path for curve in (*fcurves_of(block), *_drivers(block))] if block else []


def _reads_placement(driver: Any, changes: OriginChanges) -> bool:
    """Tell whether a driver reads the location, rotation or scale of a changed object."""
    for variable in driver.variables:
        for target in variable.targets:
            is_placement = variable.type != "SINGLE_PROP"
            is_placement |= target.data_path.startswith(_PLACEMENT_PATHS)
            if is_placement and target.id in changes:
                return True
    return False
