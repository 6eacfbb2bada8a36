import bpy
import pytest
import staging as s


@pytest.mark.parametrize(
    ("system", "unit", "scale", "length", "text"),
    [
        ("METRIC", "MILLIMETERS", 0.001, 125, "125 mm"),
        ("METRIC", "MILLIMETERS", 1, 12.5, "12500 mm"),
        ("METRIC", "METERS", 1, 0.125, "0.125 m"),
        ("METRIC", "ADAPTIVE", 0.001, 125, "12.5 cm"),
        ("IMPERIAL", "INCHES", 1, 0.508, "20 in"),
        ("NONE", None, 0.001, 125, "125"),
    ],
)
def test_a_length_is_in_the_scenes_unit(system, unit, scale, length, text):
    units = bpy.context.scene.unit_settings
    units.system, units.scale_length = system, scale
    if unit:
        units.length_unit = unit
    assert s.addon("scene.access.units").length_text(bpy.context.scene, length) == text
