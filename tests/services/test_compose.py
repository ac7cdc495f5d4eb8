"""docker-compose.yml. No container engine is used: its commands run here as processes."""

import json
import os
import re
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace

import httpx
import psycopg
import pytest
import yaml

from tests.labcal.test_accounts import SETUP
from tests.support.databases import own_database
from tests.support.service import ROOT, Service, eventually

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
DOT_ENV = {"POSTGRES_PASSWORD": "a-database-password", "LABCAL_HOSTS": "labcal.example.org"}
SITE = "https://labcal.example.org"


def interpolated(value, dot_env):
    def fill(match):
        name, mode, otherwise = match.groups()
        return dot_env[name] if mode == "?" else dot_env.get(name) or otherwise

    return re.sub(r"\$\{(\w+):([-?])([^}]*)\}", fill, value)


def environment_of(name, dot_env=DOT_ENV):
    of_image = re.findall(r"\b(LABCAL_\w+|PYTHON\w+)=(\S+)", DOCKERFILE)
    stated = SERVICES[name]["environment"].items()
    return dict(of_image) | {key: interpolated(value, dot_env) for key, value in stated}


def test_the_file_follows_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    result = subprocess.run([*check, COMPOSE], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def test_no_default_secret_no_root_and_no_port_for_strangers():
    for name in ("web", "postgres"):
        with pytest.raises(KeyError, match="POSTGRES_PASSWORD"):
            environment_of(name, {"LABCAL_HOSTS": "labcal.example.org"})
    assert re.findall(r"^USER (\S+)", DOCKERFILE, re.M) == ["10001"]
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert ports == ["127.0.0.1:8000:8000"]
    assert [name for name in SERVICES if "healthcheck" not in SERVICES[name]] == ["migrate"]


def test_the_image_is_built_from_files_that_exist_and_are_let_in():
    let_in = re.findall(r"^!(\S+)", (ROOT / ".dockerignore").read_text(), re.M)
    copied = " ".join(re.findall(r"^COPY (?!--)(.+) \S+$", DOCKERFILE, re.M)).split()
    assert sorted(copied) == sorted(let_in)
    assert [name for name in copied if not (ROOT / name).exists()] == []


def test_the_manual_lists_every_environment_variable():
    sources = [*ROOT.glob("labcal/**/*.py"), *ROOT.glob("instruments/**/*.py")]
    reads = r'(?:\benv\.\w+|environ\.get)\("([A-Z_]+)"'
    names = {name for path in sources for name in re.findall(reads, path.read_text())}
    manual = (ROOT / "docs" / "configuration.md").read_text()
    assert len(names) > 10
    assert [name for name in names | set(environment_of("web")) if name not in manual] == [
        "PYTHONUNBUFFERED"
    ]


def test_djangos_deployment_check_is_clean(tmp_path):
    here = {"LABCAL_DATA": str(tmp_path), "DATABASE_URL": "", "REDIS_URL": ""}
    check = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    environment = {**os.environ, **environment_of("web"), **here}
    command = [*check, "--settings", "labcal.settings"]
    result = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@contextmanager
def stack(folder):
    """Only addresses and the volume's path differ from the file."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with own_database() as database, ExitStack() as running:
        here = {
            **database,
            "REDIS_URL": os.environ["REDIS_URL"],
            "LABCAL_DATA": str(folder / "data"),
        }
        here |= {"LABCAL_BIND": "127.0.0.1", "LABCAL_PORT": str(port), "PYTHONPATH": str(ROOT)}
        here["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"

        def options(name):
            return {"env": {**os.environ, **environment_of(name), **here}, "cwd": folder}

        def start(name, log_name):
            log = running.enter_context((folder / f"{log_name}.log").open("w"))
            process = subprocess.Popen(SERVICES[name]["command"], stderr=log, **options(name))
            running.callback(process.wait, 60)
            running.callback(process.terminate)
            return process

        def is_healthy(name):
            _, *command = SERVICES[name]["healthcheck"]["test"]
            return subprocess.run(command, capture_output=True, **options(name)).returncode == 0

        yield SimpleNamespace(
            start=start,
            is_healthy=is_healthy,
            url=f"http://127.0.0.1:{port}",
            commands=Service(folder / "data", options("web")["env"]),
            **database,
        )


def through_proxy(url, client_address):
    """A client whose requests look as a TLS proxy passes them on."""
    headers = {"Host": "labcal.example.org", "Origin": SITE, "X-Forwarded-Proto": "https"}
    headers["X-Forwarded-For"] = f"203.0.113.99, {client_address}"  # the first is the client's lie
    return httpx.Client(base_url=url, headers=headers, timeout=60, trust_env=False)


def submit(client, path, values):
    form = client.get(path)
    token = re.search(r'"csrfmiddlewaretoken" value="(\w+)"', form.text)[1]
    cookie, _, flags = form.headers["Set-Cookie"].partition(";")
    assert "Secure" in flags
    data = {**values, "csrfmiddlewaretoken": token}
    return client.post(path, data=data, headers={"Cookie": cookie})


def set_up_and_lock_one_address_out(up):
    visitor, other = through_proxy(up.url, "192.0.2.1"), through_proxy(up.url, "192.0.2.2")
    assert submit(visitor, "/setup/", {**SETUP, "code": "guess"}).status_code == 400
    code = up.commands.run("setup-code").stdout.strip()
    assert submit(visitor, "/setup/", {**SETUP, "code": code}).status_code == 302

    visitor.cookies.clear()
    login = {"username": SETUP["username"], "password": SETUP["password"]}
    for _ in range(5):
        submit(visitor, "/login/", {**login, "password": "wrong"})
    assert submit(visitor, "/login/", login).status_code == 429
    assert submit(other, "/login/", login).status_code == 302
    with psycopg.connect(up.DATABASE_URL) as database:
        locked = database.execute("SELECT host(ip_address) FROM axes_accessattempt").fetchall()
    assert locked == [("192.0.2.1",)]
    return code


@pytest.mark.slow
def test_its_commands_make_a_working_service(tmp_path):
    if not (os.environ.get("DATABASE_URL") and os.environ.get("REDIS_URL")):
        pytest.skip("needs DATABASE_URL and REDIS_URL")
    parts = ["web", "worker", "scheduler"]
    with stack(tmp_path) as up:
        assert not any(map(up.is_healthy, parts))
        assert up.start("migrate", "migrate").wait(240) == 0
        processes = [*(up.start(name, name) for name in parts), up.start("worker", "second")]
        for name in parts:
            eventually(lambda name=name: up.is_healthy(name), 240)

        plain = httpx.get(f"{up.url}/login/", headers={"Host": SITE[8:]}, trust_env=False)
        assert plain.headers["Location"] == f"{SITE}/login/"
        code = set_up_and_lock_one_address_out(up)

        api, token = through_proxy(up.url, "192.0.2.3"), up.commands.token("pc", "technician")
        api.headers["Authorization"] = f"Bearer {token}"
        sent = api.post("/api/v1/acquisitions/", files={"file": ("a.csv", "ratio\n1.25\n1.75\n")})
        address = sent.headers["Location"]
        assert address.startswith(SITE)
        eventually(lambda: api.get(address.removeprefix(SITE)).json()["status"] == "ready")
        assert api.get(address.removeprefix(SITE)).json()["series"][0]["mean"] == 1.5
        assert up.commands.run("backup", tmp_path).returncode == 0
        # Only the scheduler starts the integrity check.
        eventually(lambda: api.get("/api/v1/status/").json()["in_need"] == ["Mail"])
        for heartbeat in tmp_path.glob("data/heartbeats/*"):
            heartbeat.unlink()
        eventually(lambda: up.is_healthy("worker") and up.is_healthy("scheduler"))

    assert [process.returncode for process in processes] == [0, 0, 0, 0]
    logs = "".join(path.read_text() for path in tmp_path.glob("*.log"))
    entries = [json.loads(line) for line in logs.splitlines()]
    assert any(entry.get("client") == "192.0.2.3" for entry in entries)
    assert any(entry.get("operation", "").endswith("check_integrity") for entry in entries)
    secrets = [token, code, address.partition("receipt=")[2], SETUP["password"]]
    assert [each for each in [*secrets, DOT_ENV["POSTGRES_PASSWORD"]] if each in logs] == []
