"""How often a mishap ends in a wrong result, in the simulated laboratory of tests/mishaps.

Prints its tables as Markdown, and exits with 1 if a figure misses its target. A run is named
scenario:seed, or scenario:seed:mishap:size.
"""

import argparse
import gc
import json
import logging
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django

from tests.mishaps import old_u, report
from tests.mishaps.cases import SEEDS, is_harmful, mishap_cases, sound_cases, thinned
from tests.mishaps.catalogue import MISHAPS
from tests.mishaps.figures import Figures
from tests.mishaps.installation import open_laboratory
from tests.mishaps.laboratory import Laboratory
from tests.mishaps.methods import SCENARIOS
from tests.mishaps.trial import Case, run_all


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--seeds", choices=SEEDS, default="tuning")
    add("--first", type=int, metavar="N", help="use only so many of those seeds")
    add("--method", nargs="+", choices=SCENARIOS, default=list(SCENARIOS))
    add("--mishap", nargs="+", choices=[*MISHAPS, "none"], help="with only their sound twins")
    add("--repeats", type=int, default=1, help="runs of each mishap, method and size")
    add("--harmful", action="store_true", help="leave out mishaps that are too small to matter")
    add("--most", type=int, help="thin the runs with a mishap to so many")
    add(
        "--out",
        type=Path,
        default=Path(tempfile.gettempdir(), "mishaps.jsonl"),
        help="a run a line",
    )
    add("--resume", action="store_true", help="keep the runs that are in --out, and add the rest")
    add("--read", type=Path, nargs="+", help="report on such files, and run nothing")
    add("--show", type=Case.named, nargs="+", metavar="RUN", help="replay and explain")
    add("--record-old-u", action="store_true", help="see tests/mishaps/old_u.py")
    return parser.parse_args()


@contextmanager
def throwaway_laboratory() -> Iterator[Laboratory]:
    os.environ.update(DATABASE_URL="", REDIS_URL="", DJANGO_SETTINGS_MODULE="tests.settings")
    django.setup()
    from django.core.management import call_command
    from django.db import transaction
    from django.test.utils import setup_test_environment

    setup_test_environment()
    logging.disable(logging.WARNING)
    gc.set_threshold(50_000, 20, 20)
    call_command("migrate", verbosity=0)
    with transaction.atomic():
        yield open_laboratory()
        transaction.set_rollback(True)


def chosen_cases(options: argparse.Namespace) -> list[Case]:
    seeds = SEEDS[options.seeds][: options.first]
    sound = sound_cases(seeds, options.method)
    if options.record_old_u or options.mishap == ["none"]:
        return sound
    names = [name for name in options.mishap or MISHAPS if name != "none"]
    spoilt = mishap_cases(seeds, options.method, names, options.repeats)
    spoilt = thinned(list(filter(is_harmful, spoilt)) if options.harmful else spoilt, options.most)
    return spoilt if options.mishap else sound + spoilt


def read_runs(*paths: Path) -> list[dict]:
    lines = (line for path in paths for line in path.read_text().splitlines())
    return list({run["case"]: run for run in map(json.loads, lines)}.values())


def measure(options: argparse.Namespace) -> None:
    earlier = read_runs(options.out) if options.resume and options.out.exists() else []
    mode = "a" if earlier else "w"
    with throwaway_laboratory() as laboratory, options.out.open(mode, buffering=1) as lines:
        start_s, count = time.process_time(), 0
        for run in run_all(laboratory, chosen_cases(options), earlier):
            lines.write(json.dumps(run, ensure_ascii=False) + "\n")
            count += 1
        each_s = (time.process_time() - start_s) / max(count, 1)
    print(f"{count} runs, at {each_s:.2f} s of CPU each, are in {options.out}.\n")


def show(cases: list[Case]) -> None:
    with throwaway_laboratory() as laboratory:
        runs = {run["case"]: run for run in run_all(laboratory, cases)}
    for case in cases:
        print(report.explanation(case, runs[str(case)]))


def main() -> int:
    options = read_options()
    if options.show:
        show(options.show)
        return 0
    if not options.read:
        measure(options)
    runs = read_runs(*options.read or [options.out])
    if options.record_old_u:
        old_u.record(runs)
        return 0
    figures = Figures(runs)
    print(report.markdown(figures))
    return int(bool(figures.missed_targets()))


if __name__ == "__main__":
    sys.exit(main())
