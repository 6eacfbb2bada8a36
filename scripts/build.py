"""Write the extension's zip to dist/. Needs only the standard library."""

import re
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def build(folder: Path = ROOT / "dist") -> Path:
    """Blender wants the manifest beside `__init__.py`, so the package is the zip's top level."""
    manifest, package = ROOT / "blender_manifest.toml", ROOT / "axisrot_addon"
    (version,) = re.findall(r'(?m)^version = "(.+)"', manifest.read_text(encoding="utf-8"))
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"axisrot_addon-{version}.zip"
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in (manifest, ROOT / "LICENSE"):
            archive.write(file, file.name)
        for file in sorted(package.rglob("*.py")):
            archive.write(file, file.relative_to(package))
    return target


if __name__ == "__main__":
    print(build())
