import subprocess

import pytest

from bayplan_cli.supervisor import services
from bayplan_runtime.settings import Settings


@pytest.mark.parametrize("started", [0, 1, 2])
def test_ctrl_c_while_a_child_is_being_started(tmp_path, monkeypatch, started):
    children, spawn = [], subprocess.Popen

    def interrupted(*arguments, **options):
        if len(children) == started:
            raise KeyboardInterrupt
        children.append(spawn(*arguments, **options))
        return children[-1]

    monkeypatch.setattr(subprocess, "Popen", interrupted)
    with pytest.raises(KeyboardInterrupt), services("127.0.0.1", 0, tmp_path, 1, Settings()):
        pass
    assert [child.poll() is None for child in children] == [False] * started
