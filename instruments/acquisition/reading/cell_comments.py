"""The pop-up comments of a sheet's cells, which calamine does not give."""

import re
import zipfile
from pathlib import Path

from .limits import check_size
from .workbook_parts import LARGEST_TREE_BYTES, comments_part, parsed

_ROW_OF_ADDRESS = re.compile(r"[A-Za-z]{1,8}(\d{1,12})")


def comments_by_line(path: Path, sheet: str) -> dict[int, list[str]]:
    with zipfile.ZipFile(path) as archive:
        if (part := comments_part(archive, sheet)) is None:
            return {}
        check_size(
            "the text of a sheet's comments", archive.getinfo(part).file_size, LARGEST_TREE_BYTES
        )
        comments = parsed(archive, part, "comment")
    found: dict[int, list[str]] = {}
    for comment in comments:
        if address := _ROW_OF_ADDRESS.match(comment.get("ref", "")):
            text = "".join(each.text or "" for each in comment.iter("{*}t"))
            found.setdefault(int(address[1]), []).append(" ".join(text[:400].split()))
    return found
