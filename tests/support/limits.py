"""A cap on memory and processor time, for showing that a refusal comes before the work."""

import resource
import signal
from contextlib import contextmanager

import psutil
import pytest


@contextmanager
def capped(megabytes=300, cpu_seconds=5):
    """Beyond what the process has now. Both are far above the need, so load cannot fail a test."""

    def stop(*_):
        pytest.fail(f"It took over {cpu_seconds} s of processor time.")

    before = resource.getrlimit(resource.RLIMIT_AS)
    handler = signal.signal(signal.SIGVTALRM, stop)
    most_bytes = psutil.Process().memory_info().vms + megabytes * 1_000_000
    resource.setrlimit(resource.RLIMIT_AS, (most_bytes, before[1]))
    signal.setitimer(signal.ITIMER_VIRTUAL, cpu_seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        resource.setrlimit(resource.RLIMIT_AS, before)
        signal.signal(signal.SIGVTALRM, handler)
