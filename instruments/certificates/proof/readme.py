"""The note that opens an evidence bundle."""

from instruments.certificates.proof import layout
from instruments.certificates.proof.signer import Signer
from instruments.certificates.statement import Heading

_WHOLE = """\
Confidential: this bundle is for the laboratory and its assessors. Its raw files are whole, so
they hold the serial numbers and readings of every customer whose item was logged in them. Its
warnings and the standards' certificates may name other customers too. For this certificate's
customer, the laboratory has a bundle without them."""

_WHOLE_FILES = """\
  raw/             The instruments' files, byte for byte as the laboratory received them.
  reductions/      For each series of readings: its columns in the raw file, the settings and
                   conditions that it was reduced with, and each correction.
  standards.json   The standards that were used, with their certified values.
  standards/       Their certificates, where the laboratory holds a copy."""

_CUSTOMERS = """\
This is the customer's bundle. It holds the readings of this item and of the standards only.
The instruments' files may hold other customers' items too, so the laboratory keeps them, with
the standards' certificates and its own notes, in the whole bundle. An assessor can ask for that.
Its SHA-256 is {sha256}."""

_CUSTOMERS_FILES = """\
  readings/        One channel's readings in each file, copied from the instrument's file: the
                   line there, the seconds since the first reading (or a count, if the file has
                   no times), the value, and the current if it was logged. A value that a person
                   left out reads "withheld", since the channel may then have had another item.
  reductions/      For each of those: its unit, the SHA-256 of the instrument's file, and the
                   settings and conditions that it was reduced with.
  standards.json   The standards that were used, with their certified values, and the SHA-256
                   of their certificates where the laboratory holds a copy."""

_SELF_SIGNED = """
This seal is self-signed: no certification authority vouches for it. It shows that nothing
has changed since it was made, and only the fingerprint shows who made it.
"""

_EARLIER_KEY = """
The laboratory has changed its key since the issue. Check this bundle with the fingerprint of
the newer key. The certificate itself is sealed with the earlier one:
{fingerprint}
"""


def _note(heading: Heading, signer: Signer, whose: str, files: str) -> str:
    return f"""\
Evidence for calibration certificate {heading.number}
Issued on {heading.issued_on} by {heading.laboratory_name}
{"A demonstration: its data are simulated." * heading.is_demo}
{whose}

What is here

  certificate.pdf  The certificate, sealed, with certificate.xml embedded in it.
  certificate.xml  The same results as a Digital Calibration Certificate (DCC 3.3.0).
  statement.json   Every input, uncertainty budget and result, before rounding.
{files}
  manifest.json    The SHA-256 of each file above (format {layout.FORMAT} {layout.VERSION}).
  manifest.p7s     The laboratory's signature on the manifest (CMS, detached).

A value that was typed in has no raw file, and a folder with nothing to hold is left out.

How to check it

Ask the laboratory for the fingerprint of its seal. Do not take it from this bundle: a forger
would have changed it here too. Then, with LabCal installed, and without unpacking the zip:

  labcal verify THIS-BUNDLE.zip --fingerprint THE-FINGERPRINT

That needs no server, database or network. It checks the files and both seals, works the results
out again from the raw readings, and compares them with the certificate. It ends with "Verified"
only if all agree. It cannot know whether the certificate was replaced or withdrawn later: the
QR code on the certificate tells that.

Without LabCal, unpack the zip, check the manifest's signature, and compare the files' SHA-256:

  openssl cms -verify -binary -noverify -inform DER -in manifest.p7s -content manifest.json \\
      -signer signer.pem
  openssl x509 -in signer.pem -noout -fingerprint -sha256

Sealed by: {signer.name}
Fingerprint: {signer.fingerprint}
{_SELF_SIGNED * signer.is_self_signed}"""


def readme(heading: Heading, signer: Signer) -> str:
    return _note(heading, signer, _WHOLE, _WHOLE_FILES)


def customer_readme(
    heading: Heading, signer: Signer, whole_sha256: str, earlier_key: str | None
) -> str:
    note = _note(heading, signer, _CUSTOMERS.format(sha256=whole_sha256), _CUSTOMERS_FILES)
    return note + _EARLIER_KEY.format(fingerprint=earlier_key) if earlier_key else note
