"""What `run_tests.py -- ARGUMENTS` runs, and where."""

import pytest
from run_tests import ROOT, selections, split_paths

CORE, BENDS = "tests/core/test_angle_parsing.py", "tests/blender/building/test_bends.py"
EVERYTHING = (
    [str(ROOT / "tests"), f"--ignore={ROOT / 'tests/blender'}"],
    [str(ROOT / "tests/blender")],
)


@pytest.mark.parametrize(
    ("arguments", "plain", "in_blender"),
    [
        ([BENDS], [], [BENDS]),
        (["-x", f"{CORE}::test_it"], [f"{CORE}::test_it"], []),
        (["tests/geometry", "tests/blender/axes"], ["tests/geometry"], ["tests/blender/axes"]),
        (["tests/core/test_misspelled.py"], ["tests/core/test_misspelled.py"], []),
    ],
)
def test_a_named_file_runs_alone_in_its_own_environment(arguments, plain, in_blender):
    expected = tuple([str(ROOT / path) for path in paths] for paths in (plain, in_blender))
    assert selections(split_paths(arguments)[0]) == expected


@pytest.mark.parametrize("arguments", [[], ["-k", "tests"], ["--ignore", CORE]])
def test_options_alone_apply_to_everything(arguments):
    paths, options = split_paths(arguments)
    assert (selections(paths), options) == (EVERYTHING, arguments)
