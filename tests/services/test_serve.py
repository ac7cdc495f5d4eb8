"""`labcal serve` with its real worker and scheduler."""

import signal
import socket
import stat
import subprocess

import httpx
import psutil
import pytest

from tests.support.service import LABCAL, eventually


def get(url):
    return httpx.get(url, follow_redirects=True, trust_env=False)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_first_start(idle):
    service = idle.start()
    assert "create the administrator" in service.output
    assert get(service.url).url.path == "/setup/"
    assert stat.S_IMODE((service.data / "secret-key").stat().st_mode) == 0o600
    missing = get(f"{service.url}/no-such-page")
    assert (missing.status_code, "DEBUG" in missing.text) == (404, False)
    assert get(f"{service.url}/static/labcal/labcal.css").status_code == 200

    pc = service.api("bridge-pc", "instrument")
    reply = pc.post("acquisitions/", files={"file": ("run.csv", b"ratio\n1.25\n1.75\n")})
    eventually(lambda: pc.get(reply.headers["Location"]).json()["status"] == "ready")

    assert pc.get(reply.headers["Location"]).json()["series"][0]["mean"] == 1.5
    assert get(f"{service.url}/healthz").json() == {"database": True, "worker": True}
    refused = service.run("serve", "--demo", "--port", "0")
    assert (refused.returncode, "is in use" in refused.stderr) == (1, True)
    assert "Traceback" not in service.output


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_the_parent(service, how):
    parent = psutil.Process(service.process.pid)
    eventually(lambda: len(parent.children(recursive=True)) >= 4)  # beat, worker, its pool of two
    children = parent.children(recursive=True)

    service.process.send_signal(how)

    assert service.process.wait(30) == (0 if how == signal.SIGINT else -signal.SIGKILL)
    eventually(lambda: all(is_gone(child) for child in children), seconds=30)


def test_a_port_in_use_is_said_plainly(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        command = [*LABCAL, "serve", "--port", port, "--data", tmp_path]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.returncode == 1
    assert f"Port {port} cannot be used" in result.stderr


def add_administrator():
    from labcal.laboratory.details import set_up

    set_up("Admin", "An Administrator", "forgotten-long-ago", name="Laboratory", address="Here")


@pytest.mark.slow
def test_the_only_administrator_gets_back_in_from_the_servers_shell(service):
    service.evaluate(f"{__name__}.add_administrator")
    assert "no account nobody" in service.run("password-link", "nobody").stderr
    link = httpx.URL(service.run("password-link", "admin").stdout.splitlines()[-1])
    assert "Choose a password for Admin" in get(service.url + link.path).text
