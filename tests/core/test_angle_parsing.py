import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from axisrot_addon.core import AxisRotateError
from axisrot_addon.core.angle_parsing import TypedAngle, parse_angle

READINGS = {
    90: [
        "90",
        "90.",
        " 90° ",
        "90º",
        "90 DEG",
        "+90",
        "--90",
        "9e1",
        "360/4",
        "\uff19\uff10",
        "90\xa0°",
    ],
    22.5: ["\uff12\uff12\uff0e\uff15", "22.5", "22,5", "45/2", "(20+25)*,5", "20+5/2", "25-2-.5"],
    -30: ["-30", "\u221230", "-(10+20)", "15*-2"],
    180: ["pi rad", "π rad", "pi/2 + pi/2 rad", "90° + pi/2 rad", "pi/2 rad + 90", "(pi/4 rad)*4"],
    360: ["2pi rad", "2 pi rad", "2πrad", "2*pi r"],
    45: ["45\u02da", "pi/4 rad", "pi rad/4", "1/4pi rad", "¼π rad", "45°0'", "\u200e45"],
    -22.5: ["-22 1/2", "\u201122½", "-22 ½°", "-22°30'", "-22° 29\u2032 60\u2033", "-1350'"],
    12.5: ["12°30'", "12º 30\u2019", "12°30'0''", "12 1\u20442", "25*½", "6 1/4*2"],
    2: ["1/½"],
}


@pytest.mark.parametrize(("text", "degrees"), [(t, d) for d in READINGS for t in READINGS[d]])
def test_typed_forms_are_exact(text, degrees):
    assert parse_angle(text) == math.radians(degrees)


def test_a_scene_in_radians():
    assert parse_angle("pi/2", in_degrees=False) == parse_angle("90°", False) == math.pi / 2
    assert parse_angle("360/4°", False) == parse_angle("45 + 45 deg", False) == math.pi / 2


@pytest.mark.parametrize(
    "text",
    ["", "-", "9+", "(9", "9)", "1/0", "1.000,5", "1 000", "nan", "inf", "1e999", "9**9", "1_0",
     "1/inf", "1/(1e999)", "2²", "1 080/3", "1.5 1/2", "12°30", "__import__('os')", "(" * 5000],
    ids=lambda text: text[:20],
)  # fmt: skip
def test_what_is_no_number_is_refused(text):
    with pytest.raises(AxisRotateError, match="is not an angle"):
        parse_angle(text)


@given(st.text("0123456789+-*/().,e pird°'½", max_size=12))
def test_any_text_gives_a_finite_angle_or_our_error(text):
    try:
        assert math.isfinite(parse_angle(text))
    except AxisRotateError as error:
        assert text in str(error)


@pytest.mark.parametrize(
    ("keys", "degrees"),
    [("45-", -45), ("45--", 45), ("90-15", 75), ("9x0", 90), ("9*", None), ("-", None)],
)
def test_keys_typed_in_the_viewport(keys, degrees):
    typed = TypedAngle()
    for key in keys:
        typed.add(key)
    assert typed.angle == (degrees and math.radians(degrees))
