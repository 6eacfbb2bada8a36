import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def lacking():
    """Skip for want of a window, or fail where CI should have it."""
    return pytest.fail if os.environ.get("AXISROT_NO_SKIPS") else pytest.skip
