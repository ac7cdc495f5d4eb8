"""What an evidence bundle's parts are called. docs/verification.md describes the format."""

import re

FORMAT, VERSION = "labcal-evidence", 2

MANIFEST, SIGNATURE = "manifest.json", "manifest.p7s"
README, PDF, XML, STATEMENT = "README.txt", "certificate.pdf", "certificate.xml", "statement.json"
STANDARDS = "standards.json"

_LONGEST_NAME = 50  # at four bytes a letter, still within any file system's 255


def reduction_name(reduction_id: int) -> str:
    return f"reductions/{reduction_id}.json"


def plain_name(name: str) -> str:
    """A user's words as one harmless file name.

    >>> plain_name("../<b>Õhk</b> 1.csv")
    'b_Õhk_b_1.csv'
    """
    return re.sub(r"[^\w.-]+", "_", name)[-_LONGEST_NAME:].strip("._-") or "file"
