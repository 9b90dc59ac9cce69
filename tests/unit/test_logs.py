import json
import os
import subprocess
import sys

import pytest

from bayplan_runtime import logs


def logged(program, **env):
    start = "import logging; from bayplan_runtime import logs; logs.configure('stage1')\n"
    command = [sys.executable, "-c", start + "log = logging.getLogger('x')\n" + program]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | env)
    return [json.loads(line) for line in done.stderr.splitlines()]


def test_a_line_carries_the_voyage_port_and_revision_at_hand():
    inside, outside = logged(
        "with logs.context(voyage='V1\\n\"', port='KRPUS'), logs.context(revision=2):\n"
        "    log.info('stowed %d', 3, extra={'seconds': 0.5})\n"
        "log.debug('not shown')\n"
        "log.warning('idle')"
    )
    assert inside.pop("time").endswith("Z")
    assert inside == {
        "level": "info",
        "service": "stage1",
        "logger": "x",
        "message": "stowed 3",
        "voyage": 'V1\n"',
        "port": "KRPUS",
        "revision": 2,
        "seconds": 0.5,
    }
    assert outside["message"] == "idle"
    assert "voyage" not in outside


def test_secrets_of_the_environment_reach_no_line_not_even_a_crash():
    lines = logged(
        "import os\n"
        "log.info('a', extra={'seen': [os.environ['BAYPLAN_API_KEY'], 'tide/table']})\n"
        "raise OSError(os.environ['BAYPLAN_REDIS_URL'])",
        BAYPLAN_API_KEY="key-of-the-harbour",
        BAYPLAN_REDIS_URL="redis://:tide%2Ftable@127.0.0.1:1/0",
    )
    assert lines[0]["seen"] == "['***', '***']"
    assert lines[1]["exception"].endswith("OSError: redis://***@127.0.0.1:1/0")
    assert "tide" not in str(lines)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("to https://tos:p@ss@tos.test/hook", "to https://***@tos.test/hook"),
        ("unix:///run/r.sock?db=0&password=tide", "unix:///run/r.sock?db=0&password=***"),
        ("Authorization: Bearer abc.def", "Authorization: Bearer ***"),
        ("key bp_" + "a-" * 22, "key bp_***"),
        ("secret whsec_aB+/9= made", "secret whsec_*** made"),
        ("http://tos.test/a@b left V042E", "http://tos.test/a@b left V042E"),
    ],
)
def test_what_looks_like_a_secret_is_hidden(text, shown):
    assert logs.redact(text) == shown
