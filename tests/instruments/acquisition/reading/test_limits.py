import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from instruments.acquisition.reading import LimitError, Limits, read_table
from tests.instruments.acquisition.reading.helpers import workbook
from tests.support.limits import capped

ROWS = "n,R\n" + "1,1.5\n" * 1000


def in_letters(number):
    return "".join(chr(ord("a") + int(digit)) for digit in str(number))


def test_a_file_over_500_mb_is_refused_unread(tmp_path):
    path, fractions = tmp_path / "big", []
    with path.open("wb") as file:
        file.truncate(500_000_001)
    with capped(), pytest.raises(LimitError, match=r"big: .* 500 MB"):
        read_table(path, progress=fractions.append)
    assert not fractions


@pytest.mark.parametrize(
    ("content", "limits", "message"),
    [
        ("1.5," * 1001 + "\n", None, "line 1: 1,001 columns"),
        ("9" * 3_000_000, None, "line 1: the line is longer"),
        ("n,R\n" + "1,1.5\n" * 2000 + "9" * 100_001 + "\n", None, "line 2002: the line is longer"),
        ("n,R\n" + "1,1.5\n" * 2000 + "9" * 3_000_000, None, "line 2002: the line is longer"),
        ("n,R\n" + "1,1.5\n" * 6, Limits(cells=10), "10 cells"),
        (
            ROWS + "".join(f"note {in_letters(n)}\n" for n in range(10_001)),
            None,
            "10,000 different",
        ),
        (ROWS + "".join(f"Probe: {n}\n" for n in range(10_001)), None, "10,000 different"),
        (workbook(A=[["x" * 30_000]]), Limits(unpacked_bytes=30_000), "unpacked workbook"),
    ],
    ids=range(8),
)
def test_limits(read, content, limits, message):
    with capped(), pytest.raises(LimitError, match=message):
        read(content, limits=limits)


def test_a_million_cells_of_words_among_the_rows(read):
    header = ",".join(f"R{number}" for number in range(100)) + "\n"
    content = header + ("1.5," * 99 + "1.5\n") * 3000 + header * 10_001
    with capped(cpu_seconds=10), pytest.raises(LimitError, match="1,000,000 cells of words"):
        read(content)


def test_one_far_cell_does_not_exhaust_memory(read):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["ZZ1000000"] = 1
    book.save(saved)
    with capped(), pytest.raises(LimitError, match="1,000,000 rows by 702 columns"):
        read(saved.getvalue())


def test_progress_rises_to_one(tmp_path):
    path, fractions = tmp_path / "long", []
    path.write_text("n,R\n" + "1,25.56217\n" * 300_000)
    assert read_table(path, progress=fractions.append).rows == 300_000
    assert fractions == sorted(fractions)
    assert 0 < fractions[0] < 0.5 < fractions[-1] == 1


# Gives itself 400 MB beyond what the imports took, and five seconds of the processor for each file.
CAPPED = """
import resource, sys, time
from instruments.acquisition.reading import LimitError, read_table
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 400_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 5 * len(sys.argv[1:]),) * 2)
for path in sys.argv[1:]:
    try:
        print(read_table(path, preview=True).rows, "rows")
    except ValueError as error:
        print(error.cause)
"""


def with_parts(sheets, rows, texts=b"", after=b"", styles=b""):
    """A workbook of so many sheets, each with these rows of XML."""
    sound = zipfile.ZipFile(io.BytesIO(workbook(**{f"S{n}": [["x"]] for n in range(sheets)})))
    parts = {name: sound.read(name) for name in sound.namelist()}
    parts["xl/sharedStrings.xml"] = b"<sst>%b</sst>" % texts
    if styles:
        parts["xl/styles.xml"] = b"<styleSheet>%b</styleSheet>" % styles
    for name in parts:
        if name.startswith("xl/worksheets/"):
            parts[name] = b"<worksheet><sheetData>%b</sheetData>%b</worksheet>" % (rows, after)
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


def cell(column, line, value=b"1.5", kind=b"n"):
    return b'<c r="%b%d" t="%b"><v>%b</v></c>' % (column, line, kind, value)


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_small_files_that_unfold_are_refused_under_a_cap_on_memory_and_time(tmp_path):
    texts = b"<si><t>%b</t></si><si><t>ok</t></si>" % (b"x" * 32_000)

    def commented(rows, text):
        return b"".join(
            b"<row>%b%b</row>" % (cell(b"A", n), cell(b"B", n, text if n > 1 else b"0", b"s"))
            for n in range(1, rows + 1)
        )

    corners = b"<row>%b</row><row>%b</row>" % (cell(b"A", 1), cell(b"CV", 40_000))
    unaddressed = b'<row>%b</row><row r="1000000"><c><v>1</v></c></row>' % (
        b"<c><v>1</v></c>" * 900
    )
    merged = b'<mergeCells><mergeCell ref="B1:B1048576"/></mergeCells>'
    one, styles = b"<row>%b</row>" % cell(b"A", 1), b"<xf/>" * 70_001
    formats = b'<numFmt numFmtId="200" formatCode="0"/>' * 5001
    cases = [
        ("text of all cells", with_parts(1, commented(50_000, b"0"), texts)),
        ("text of all cells", with_parts(1, commented(7000, b"&#48;"), texts)),
        ("7000 rows", with_parts(1, commented(7000, b"1"), texts)),
        ("rows", with_parts(1, commented(3, b"1"), texts, merged)),
        ("empty cells", with_parts(40, corners)),
        ("1,000,000 rows by 900 columns", with_parts(1, unaddressed)),
        ("5,000 number formats", with_parts(1, one, styles=b"<numFmts>%b</numFmts>" % formats)),
        ("70,000 cell styles", with_parts(1, one, styles=b"<cellXfs>%b</cellXfs>" % styles)),
        ("251 sheets", with_parts(251, b"")),
        ("limit of 200 MB", with_parts(201, b" " * 1_000_000)),
        ("limit of 50 MB", b'{"R": [1]}' + b" \n" * 25_000_000),
        ("100,000,000 cells", b"n,R" + b",c" * 998 + b"\n" + b"1,1.5\n" * 100_001),
        ("nested too deeply", b'{"readings": %b' % (b"[" * 100_000)),
        ("5,000,000 values", b'{"R": [%b1]}' % (b"1," * 5_000_000)),
        ("empty cells", b"".join(b'{"c%d": 1}' % (n % 1000) for n in range(6000))),
    ]
    paths = [tmp_path / str(number) for number in range(len(cases))]
    for path, (_, content) in zip(paths, cases, strict=True):
        path.write_bytes(content)
    said = subprocess.check_output([sys.executable, "-c", CAPPED, *paths], text=True).splitlines()
    assert [words for (words, _), line in zip(cases, said, strict=True) if words not in line] == []
