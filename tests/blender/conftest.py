"""These tests run against the built zip, installed in a scratch profile of the bpy module."""

import os
import sys
from pathlib import Path

import pytest
from sandbox import scratch_blender

scratch_blender.start()

import bpy  # noqa: E402  (the scratch profile must be set up first)


@pytest.fixture(autouse=True)
def fresh_file():
    bpy.ops.wm.read_homefile(use_empty=True)


def samples(variable, kind):
    @pytest.fixture(scope="session")
    def folder():
        if not os.environ.get(variable):
            pytest.skip(f"Set {variable} to a folder of {kind}")
        path = Path(os.environ[variable]).resolve()
        assert path.is_dir(), f"{variable} names {path}, which is no folder"
        return path

    return folder


scenes = samples("AXISROT_SCENES", ".blend files")
models = samples("AXISROT_MODELS", "models with known hinges")
folds = samples("AXISROT_FOLDS", "crease patterns")


@pytest.fixture
def round_trip(tmp_path):
    """A function that exports the scene as "gltf" or "fbx", and imports it into an empty file."""

    def through(kind, **options):
        path = str(tmp_path / f"scene.{'glb' if kind == 'gltf' else kind}")
        if kind == "fbx":
            options = {"bake_anim_simplify_factor": 0, "bake_anim_use_all_actions": False,
                       "bake_anim_use_nla_strips": False, **options}  # fmt: skip
        getattr(bpy.ops.export_scene, kind)(filepath=path, **options)
        bpy.ops.wm.read_homefile(use_empty=True)
        getattr(bpy.ops.import_scene, kind)(
            filepath=path, **{"fbx": {"anim_offset": 0}}.get(kind, {})
        )

    yield through
    # These add-ons crash the bpy module of 4.2 at exit: see our `_outlive_callbacks`.
    for name, module in sys.modules.items():
        if name.startswith("io_scene_"):
            vars(module)["_itself"] = module
