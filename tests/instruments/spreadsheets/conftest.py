import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from instruments.spreadsheets.importing import DryRun
from instruments.spreadsheets.models import SpreadsheetImport
from labcal.files.storage import write_chunks


@pytest.fixture
def send(api, work):
    client = api()

    class Import(dict):
        def post(self, action, **values):
            path = f"spreadsheet-imports/{self['id']}/"
            self.reply = client.post(f"{path}{action}/", values, format="json")
            work()
            self.update(client.get(path).json())
            return self

        def confirm(self):
            return self.post("confirm", revision=self["revision"])

        @property
        def errors(self):
            return {row["line"]: row["errors"] for row in self["report"]["rows"] if row["errors"]}

    def start(content, holds="register"):
        content = content.encode() if isinstance(content, str) else content
        sent = {"file": SimpleUploadedFile("list", content), "holds": holds}
        pk = client.post("spreadsheet-imports/", sent, format="multipart").json()["id"]
        work()
        return Import(client.get(f"spreadsheet-imports/{pk}/").json())

    return start


@pytest.fixture
def dry_run(lab):
    """Quicker than `send`: no request, no job, and nothing is stored."""

    def run(text, holds="register"):
        return DryRun(SpreadsheetImport(file=write_chunks("list", [text.encode()]), holds=holds))

    return run
