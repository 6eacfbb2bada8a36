"""The `bpy` module with the built zip installed, in a profile that is thrown away afterward."""

import atexit
import importlib
import os
import shutil
import sys
import tempfile
from pathlib import Path
from types import ModuleType

from build import build

from sandbox.environments import import_advice

ADDON = "bl_ext.user_default.axisrot_addon"


def start() -> ModuleType:
    """Call this before anything imports `bpy`. Returns the installed add-on's `api`."""
    profile = Path(tempfile.mkdtemp(prefix="axisrot-"))
    atexit.register(shutil.rmtree, profile, ignore_errors=True)
    os.environ.update(scratch_variables(profile))
    try:
        import bpy
    except ImportError as error:
        sys.exit(import_advice(error))
    bpy.ops.extensions.package_install_files(
        filepath=str(build(profile)), repo="user_default", enable_on_install=True
    )
    return importlib.import_module(f"{ADDON}.api")


def scratch_variables(profile: Path) -> dict[str, str]:
    """The environment variables that keep Blender away from the user's own profile."""
    variables = {"BLENDER_USER_RESOURCES": str(profile), "XDG_CACHE_HOME": str(profile / "cache")}
    variables["TMPDIR"] = str(profile)  # Or quitting would write over the user's quit.blend.
    for part in ("config", "scripts", "extensions", "datafiles"):
        (profile / part).mkdir(parents=True, exist_ok=True)
        variables[f"BLENDER_USER_{part.upper()}"] = str(profile / part)
    return variables
