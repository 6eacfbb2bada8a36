"""These tests run against the built zip, installed in a scratch profile of the bpy module."""

import os
from pathlib import Path

import pytest
from sandbox import scratch_blender

scratch_blender.start()

import bpy  # noqa: E402  (the scratch profile must be set up first)


@pytest.fixture(autouse=True)
def fresh_file():
    bpy.ops.wm.read_homefile(use_empty=True)


@pytest.fixture(scope="session")
def scenes(lacking):
    if not os.environ.get("AXISROT_SCENES"):
        lacking("Set AXISROT_SCENES to a folder of .blend files")
    return Path(os.environ["AXISROT_SCENES"]).resolve()
