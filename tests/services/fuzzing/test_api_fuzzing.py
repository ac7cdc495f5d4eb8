"""schemathesis against a demo laboratory of its own, which it may spoil."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.lengths import short_and_long
from tests.support.service import serving

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
]


@pytest.mark.parametrize("examples", short_and_long(3, 15))
def test_no_server_error_and_no_reply_outside_the_schema(tmp_path, examples):
    with serving(tmp_path / "data", "--demo") as service:
        client, schema = service.api("fuzzer", "administrator"), tmp_path / "schema.yaml"
        # schemathesis would wait only 10 s for it, which a busy machine can exceed.
        schema.write_bytes(client.get("schema/").raise_for_status().content)
        command = [
            *(Path(sys.executable).with_name("schemathesis"), "run", schema, "--url", service.url),
            *("--header", f"Authorization: {client.headers['Authorization']}"),
            *("--checks", ",".join(CHECKS)),
            *("--seed", "1990", "--max-examples", str(examples), "--phases", "examples,fuzzing"),
            *("--generation-database", "none", "--suppress-health-check", "all"),
            *("--request-timeout", "120", "--no-shrink", "--no-color"),
            # It would lock itself out.
            *("--exclude-operation-id", "users_partial_update"),
        ]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=1500)
        assert run.returncode == 0, run.stdout[-20_000:] + run.stderr
        assert " passed" in run.stdout
        assert service.api("reader", "viewer").get("instruments/").status_code == 200
