"""A bundle in memory, to be changed by someone who may hold the laboratory's key."""

import hashlib
import io
import json
import zipfile
from contextlib import contextmanager

from instruments.certificates.document.rendering import render_certificate
from instruments.certificates.proof.dcc import write_dcc
from instruments.certificates.proof.keys import laboratory_key
from instruments.certificates.proof.seal import seal_pdf, sign_detached
from instruments.certificates.statement import Statement
from tests.support.pdfs import pdf_text


class Bundle(dict):
    def __init__(self, content):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            super().__init__({name: archive.read(name) for name in archive.namelist()})

    @classmethod
    def copy_of(cls, other):
        copy = cls.__new__(cls)
        copy.update(other)
        return copy

    def under(self, folder):
        return [name for name in self if name.startswith(f"{folder}/")]

    def all_text(self):
        """Every name and member, with the PDF as it prints, to be searched for a leak."""
        members = (content.decode(errors="replace") for content in self.values())
        return "\n".join([*self, *members, pdf_text(self["certificate.pdf"])])

    @property
    def statement(self):
        return Statement.from_dict(json.loads(self["statement.json"]))

    @contextmanager
    def editing(self, name):
        data = json.loads(self[name])
        yield data
        self[name] = json.dumps(data).encode()

    def reissue(self, printed=None, xml=None):
        """A new sealed PDF and XML, by default from the bundle's own statement."""
        self["certificate.xml"] = xml or write_dcc(self.statement)
        pdf = render_certificate(printed or self.statement, self["certificate.xml"])
        self["certificate.pdf"] = seal_pdf(pdf, laboratory_key())
        return self.resign()

    def resign(self, key=None):
        with self.editing("manifest.json") as manifest:
            manifest["files"] = {
                name: {"sha256": hashlib.sha256(content).hexdigest(), "bytes": len(content)}
                for name, content in self.items()
                if not name.startswith("manifest.")
            }
        self["manifest.p7s"] = sign_detached(self["manifest.json"], key or laboratory_key())
        return self

    def saved(self, path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in self.items():
                archive.writestr(name, content)
        return path


def next_digit(text):
    """Its last digit, changed by one."""
    return text[:-1] + ("8" if text[-1] == "9" else str(int(text[-1]) + 1))
