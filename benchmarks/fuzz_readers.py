"""Coverage-guided fuzzing of the file readers: FOLDER, then libFuzzer's flags. Needs atheris."""

import json
import sys
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))  # for the tests' samples
with atheris.instrument_imports(include=["instruments"]):
    from instruments.acquisition.reading import ReadError, ReadOptions, Table, read_table

MORE_SAMPLES = [
    b"Probe: A\nTime,R (Ohm),Note\n2026-04-03 23:59,1.5,\n2026-05-03 00:00,1.6,now 2 mA\n",
    b"Start: 14/3/2569 9:00\nTrigger date,2026-03-14\nTrigger time,09:15\nt (s),R\n0,1.5\n",
    b'[Sat Mar 14 13:05:00.1 2026] ="1.5";2\n[Sat Mar 14 13:05:01.1 2026] 1.6;probe changed\n',
]


def check(table: Table) -> None:
    assert {len(column.values) for column in table.columns} == {table.rows}
    assert len({column.name for column in table.columns}) == len(table.columns)
    assert table.elapsed_s is None or len(table.elapsed_s) == table.rows
    # What a preview stores must be text that a database takes.
    texts = [table.warnings, table.notes, [(q.text, q.choices) for q in table.questions]]
    assert b"\\u0000" not in json.dumps(texts, ensure_ascii=False).encode().replace(b"\\\\", b"")


def read(content: bytes) -> None:
    """Then again with an answer to each question, since a person could give any that is offered."""
    Path(FILE.name).write_bytes(content)
    options = ReadOptions(time_zone="Europe/Berlin")
    for _ in range(3):
        try:
            table = read_table(FILE.name, options, preview=True, as_text=len(content) % 11 == 0)
        except ReadError:
            return
        check(table)
        if not table.questions:
            return
        answers = {q.option: q.choices[len(content) % len(q.choices)][0] for q in table.questions}
        options = replace(options, **answers)


if __name__ == "__main__":
    from tests.instruments.acquisition.reading.test_any_bytes import SOUND

    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for number, sample in enumerate([*SOUND, *MORE_SAMPLES]):
        (corpus / f"sample-{number}").write_bytes(sample)
    warnings.simplefilter("error", RuntimeWarning)
    with tempfile.NamedTemporaryFile() as FILE:
        atheris.Setup([*sys.argv, "-timeout=10", f"-artifact_prefix={corpus}/"], read)
        atheris.Fuzz()
