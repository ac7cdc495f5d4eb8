"""The load benchmarks. Each exits with 1 if a figure misses its target.

They run on a throwaway SQLite installation. If DATABASE_URL and REDIS_URL are set, they make a
database and a queue of their own on those servers instead, and drop the database afterwards.
"""

import argparse
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from labcal.commands.installation import opened
from tests.support.databases import own_database
from tests.support.service import Service


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__)
    parser.add_argument("benchmark", choices=["pages", "uploads", "workers"])
    name = parser.parse_args().benchmark
    with tempfile.TemporaryDirectory() as folder, own_database() as database:
        os.environ.update(database, EMAIL_URL="", LABCAL_HOSTS="", LABCAL_LOG_LEVEL="WARNING")
        data = Path(folder) / "data"
        with opened(str(data)):
            return int(not import_module(f"benchmarks.load.{name}").holds(Service(data)))


if __name__ == "__main__":
    sys.exit(main())
