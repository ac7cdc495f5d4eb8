"""Python's own settings for a run of the tests. pytest loads this first, before Django."""

import gc
import os
import sys

# Without bytecode, every process that a test starts would compile the whole project anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# The matrices are small, and idle threads of OpenBLAS spin on the other worker's core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000, 20, 20)


def pytest_collection_finish():
    gc.freeze()  # modules and collected tests stay to the end
