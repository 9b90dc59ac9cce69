import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of reference material: referee.py, cases/ and terminal-files/."""
    folder = os.environ.get("BAYPLAN_REFERENCE")
    if not folder:
        pytest.skip("BAYPLAN_REFERENCE is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def referee(reference):
    """The independent judge's verdict on a voyage file and a plan file."""

    def verdict(voyage, plan):
        command = [sys.executable, reference / "referee.py", voyage, plan]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.stdout, done.stderr
        return json.loads(done.stdout)

    return verdict
