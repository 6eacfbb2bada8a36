"""Set up and run ruff on all code, and strict mypy on the source."""

import subprocess
import sys

from sandbox.environments import ROOT, environment

CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"])

if __name__ == "__main__":
    python = str(environment("lint", "3.11", ["lint"]))
    sys.exit(max([subprocess.call([python, "-m", *check], cwd=ROOT) for check in CHECKS]))
