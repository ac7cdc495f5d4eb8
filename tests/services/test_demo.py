"""What a visitor finds in the demo laboratory, and the manual's API example on it."""

import subprocess
import sys

import pytest

from tests.support.manual import example
from tests.support.pdfs import pdf_text
from tests.support.service import eventually

pytestmark = pytest.mark.xdist_group("demo")


def test_it_has_every_kind_of_calibration_and_marks_its_certificates(demo):
    viewer = demo.api("visitor", "viewer")

    def listed(route):
        return viewer.get(route).raise_for_status().json()["results"]

    methods = {each["method"] for each in listed("calibrations/") if each["result"]}
    assert methods == {
        "fixed_point",
        "comparison",
        "thermocouple",
        "cell_comparison",
        "resistor_ratio",
    }
    assert (
        len([cmc for cmc in listed("cmcs/") if cmc["service_id"].startswith(("SMU/", "EE/"))]) == 18
    )
    assert {"drift_past_limit", "calibration_overdue"} <= {
        alert["kind"] for alert in listed("alerts/")
    }
    issued = eventually(lambda: listed("certificates/?status=issued"))
    assert "DEMONSTRATION" in pdf_text(viewer.get(f"certificates/{issued[0]['id']}/pdf/").content)
    assert listed("jobs/?status=failed") == []


def test_the_manuals_example_ends_in_a_certificate(demo, tmp_path):
    environment = {
        "LABCAL_URL": demo.url,
        "TECHNICIAN_TOKEN": demo.token("technician", "technician"),
        "REVIEWER_TOKEN": demo.token("reviewer", "reviewer"),
        "REVIEWER_PASSWORD": demo.demo_password,
    }
    command = [sys.executable, "-c", example("docs/api.md", "python")]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "25.319871" in pdf_text((tmp_path / "certificate.pdf").read_bytes())
