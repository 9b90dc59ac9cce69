"""docker-compose.yml's commands as plain processes. Only addresses change, to loopback ones."""

import os
import re
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import urllib3
import yaml

from tests.stack import until

ROOT = Path(__file__).parents[1]
SECRETS = {"REDIS_PASSWORD": "slackwater4711", "BAYPLAN_API_KEY": "key-of-the-harbourmaster"}


def compose_services(**variables):
    """With ${NAME:-default} and ${NAME:?error} filled in as Compose does it."""

    def fill(match):
        name, kind, fallback = match.groups()
        return variables[name] if kind == "?" else variables.get(name) or fallback

    def filled(value):
        if isinstance(value, dict):
            return {key: filled(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [filled(inner) for inner in value]
        return re.sub(r"\$\{(\w+):([-?])(.*?)\}", fill, value) if isinstance(value, str) else value

    return filled(yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"])


def free_ports(count):
    with ExitStack() as stack:
        held = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [str(each.getsockname()[1]) for each in held]


class Deployment:
    """Each replica has a folder of its own, as its working directory and its /tmp."""

    def __init__(self, folder, **variables):
        self.folder, self.running = folder, {}
        self.services = compose_services(**SECRETS, **variables)
        self.redis_port, self.web_port = free_ports(2)
        self.url = f"http://127.0.0.1:{self.web_port}"

    def __enter__(self):
        return self

    def __exit__(self, kind, *_):
        self.kill(*self.running)
        if kind:
            print(self.log()[-8000:])

    def up(self, *replicas):
        """Start replicas such as "stage2" or "stage2.b", and wait for their health checks."""
        for replica in replicas:
            with self.log_file(replica).open("ab") as log:
                options = self._options(replica, self._service(replica)["command"])
                self.running[replica] = subprocess.Popen(
                    **options, stdout=log, stderr=log, start_new_session=True
                )
        for replica in replicas:
            until(lambda name=replica: self.running[name].poll() is not None or self.healthy(name))
            assert self.running[replica].poll() is None

    def kill(self, *replicas):
        for process in [self.running.pop(replica) for replica in replicas]:
            if process.poll() is None:
                os.killpg(process.pid, 9)
            process.wait()

    def healthy(self, replica):
        kind, *command = self._service(replica)["healthcheck"]["test"]
        assert kind == "CMD"
        return self.exec(replica, *command).returncode == 0

    def exec(self, replica, *command, **options):
        options |= self._options(replica, command)
        return subprocess.run(**options, capture_output=True, text=True, check=False)

    def request(self, method, path, **options):
        headers = {"Authorization": f"Bearer {SECRETS['BAYPLAN_API_KEY']}"}
        with urllib3.PoolManager(retries=False, timeout=90) as pool:
            return pool.request(method, self.url + path, headers=headers, **options)

    def log_file(self, replica):
        return self.folder / f"{replica}.log"

    def log(self):
        return "".join(file.read_text() for file in sorted(self.folder.glob("*.log")))

    def _service(self, replica):
        return self.services[replica.partition(".")[0]]

    def _options(self, replica, command):
        home = self.folder / replica
        home.mkdir(exist_ok=True)
        words = [{"0.0.0.0": "127.0.0.1", "8000": self.web_port}.get(w, w) for w in command]
        if words[0] == "redis-server":
            words += ["--bind", "127.0.0.1", "--port", self.redis_port]
        elif words[0] == "redis-cli":
            words[1:1] = ["-p", self.redis_port]
        env = {
            name: value.replace("@redis:6379/", f"@127.0.0.1:{self.redis_port}/")
            for name, value in self._service(replica)["environment"].items()
        }
        assert "@127.0.0.1:" in env.get("BAYPLAN_REDIS_URL", "@127.0.0.1:")
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        env |= {"PATH": path, "HOME": str(home), "TMPDIR": str(home)}
        return {"args": words, "cwd": home, "env": env}
