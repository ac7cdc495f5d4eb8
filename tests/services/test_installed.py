"""LabCal installed outside the checkout. It borrows its dependencies, and downloads none."""

import re
import subprocess
import sysconfig
import venv

import httpx
import pytest

from tests.support.databases import own_database
from tests.support.service import ROOT, Service, eventually

pytestmark = pytest.mark.slow

OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]


def run(*command):
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def wheel(python, folder):
    run(python, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder / "dist", ROOT)
    return next(folder.glob("dist/labcal-*.whl"))


def git_url(python, folder):
    """Of a new repository with the checkout's files as they are now, committed or not."""
    repository = folder / "labcal.git"
    run("git", "init", "--bare", repository)
    git = ["git", "--git-dir", repository, "--work-tree", ROOT]
    run(*git, "add", "--all")
    run(*git, "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-m", "All")
    return f"git+{repository.as_uri()}"


@pytest.fixture(params=[wheel, git_url])
def installed(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("PYTHONPATH", "DJANGO_SETTINGS_MODULE"):
        monkeypatch.delenv(name, raising=False)
    home = tmp_path / "venv"
    venv.create(home, symlinks=True)
    python, (packages,) = home / "bin" / "python", home.glob("lib/*/site-packages")
    # Python reads no further .pth file in a folder added this way, so not the checkout's either.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    source = request.param(python, tmp_path)
    run(python, "-m", "pip", "install", *OFFLINE, "--ignore-installed", source)

    for name in ("its90", "labcal", "instruments"):
        found = run(python, "-c", f"import {name}; print(*{name}.__path__)")
        assert found.strip() == str(packages / name)
    with own_database() as database:
        service = Service(tmp_path / "data", {**database, "PYTHONPATH": ""}, [home / "bin/labcal"])
        try:
            yield service.start("--demo")
        finally:
            service.stop()


def check_pages_and_their_static_files(service, paths):
    with httpx.Client(base_url=service.url, timeout=60, trust_env=False) as browser:
        form = {"username": "technician", "password": service.demo_password}
        form["csrfmiddlewaretoken"] = browser.get("/login/").cookies["csrftoken"]
        assert browser.post("/login/", data=form).status_code == 302
        pages = "".join(browser.get(path).raise_for_status().text for path in paths)
        assets = set(re.findall(r'"(/static/[^"]+)"', pages))
        assert "/static/labcal/labcal.css" in assets
        assert [asset for asset in assets if browser.get(asset).status_code != 200] == []


def test_the_demo_takes_a_file_and_issues_a_certificate_that_verifies(installed, tmp_path):
    api, reviewer = installed.api("technician", "technician"), installed.api("reviewer", "reviewer")
    sent = api.post("acquisitions/", files={"file": ("run.csv", "ratio\n1.25\n1.75\n")})
    eventually(lambda: api.get(sent.headers["Location"]).json()["status"] == "ready")
    assert api.get(sent.headers["Location"]).json()["series"][0]["mean"] == 1.5

    certified = {each["calibration"] for each in api.get("certificates/").json()["results"]}
    calibrations = api.get("calibrations/?is_locked=false").json()["results"]
    job = next(
        each["id"] for each in calibrations if each["result"] and each["id"] not in certified
    )
    draft = api.post("certificates/", json={"calibration": job}).raise_for_status().json()
    address = f"certificates/{draft['id']}/"
    eventually(lambda: api.get(f"{address}draft/").is_success, 240)
    approval = reviewer.post(f"{address}approve/", json={"password": installed.demo_password})
    assert approval.is_success, approval.text
    eventually(lambda: api.get(address).json()["status"] == "issued", 240)

    assert api.get(f"{address}pdf/").content.startswith(b"%PDF")
    assert b"digitalCalibrationCertificate" in api.get(f"{address}dcc/").content
    (tmp_path / "evidence.zip").write_bytes(api.get(f"{address}evidence/").content)
    run(*installed.command, "verify", tmp_path / "evidence.zip")
    pages = ["/", "/status/", "/api/v1/docs/", f"/calibrations/{job}/", f"/{address}"]
    check_pages_and_their_static_files(installed, pages)
    assert "Traceback" not in installed.output
