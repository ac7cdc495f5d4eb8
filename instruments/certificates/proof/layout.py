"""What an evidence bundle's parts are called. docs/verification.md describes the format."""

import re

FORMAT, VERSION = "labcal-evidence", 2

MANIFEST, SIGNATURE = "manifest.json", "manifest.p7s"
README, PDF, XML, STATEMENT = "README.txt", "certificate.pdf", "certificate.xml", "statement.json"
STANDARDS = "standards.json"
# Only the manifest of a customer's bundle has this key. It names the whole bundle.
MADE_FROM = "made_from"

_LONGEST_NAME = 50  # at four bytes a letter, still within any file system's 255


def reduction_name(reduction_id: int) -> str:
    return f"reductions/{reduction_id}.json"


def extract_name(reduction_id: int) -> str:
    return f"readings/{reduction_id}.csv"


def plain_name(name: str) -> str:
    """A user's words as one harmless file name.

    >>> plain_name("../<b>Õhk</b> 1.csv")
    'b_Õhk_b_1.csv'
    """
    return re.sub(r"[^\w.-]+", "_", name)[-_LONGEST_NAME:].strip("._-") or "file"
