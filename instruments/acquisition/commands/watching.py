"""SkippedLine the files of a folder that have come to rest."""

import logging
import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from instruments.acquisition.commands.outbox import Outbox, Stamp, stamp_of
from instruments.acquisition.reading.errors import LimitError
from instruments.acquisition.reading.limits import Limits, check_size

log = logging.getLogger("labcal.push")

NOT_DATA = (
    *(".*", "~*", "*~", "*.tmp", "*.temp", "*.part", "*.partial", "*.crdownload", "*.swp"),
    *("*.lock", "*.lck", "*.bak", "*.tdms_index", "thumbs.db", "desktop.ini"),
)
LONGEST_WAIT_FACTOR = 60


def _matches(name: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(name.casefold(), pattern.casefold()) for pattern in patterns)


@dataclass
class _Sighting:
    stamp: Stamp
    since: float  # by this PC's monotonic clock: a network drive's own may be wrong
    still_s: float


class Watcher:
    def __init__(
        self, folder: Path, patterns: Sequence[str], still_s: float, private: Sequence[Path]
    ) -> None:
        self.folder, self.patterns, self.still_s, self.private = folder, patterns, still_s, private
        self.sightings: dict[Path, _Sighting] = {}
        self.unsettled: list[Path] = []
        self.problems: dict[Path, str] = {}

    def _files(self, problems: dict[Path, str]) -> Iterator[Path]:
        def note(error: OSError) -> None:
            problems[Path(error.filename)] = error.strerror or str(error)

        for parent, folders, names in os.walk(self.folder, onerror=note):
            folders[:] = sorted(
                name
                for name in folders
                if not name.startswith(".") and Path(parent, name) not in self.private
            )
            for name in sorted(names):
                wanted = _matches(name, self.patterns) and not _matches(name, NOT_DATA)
                if wanted and Path(parent, name) not in self.private:
                    yield Path(parent, name)

    def _is_still(self, path: Path, stamp: Stamp) -> bool:
        now = time.monotonic()
        last = self.sightings.setdefault(path, _Sighting(stamp, now, self.still_s))
        if stamp != last.stamp:
            # A log that grows after a pause has shown how slowly it is written.
            pause_s = now - last.since if stamp[0] > last.stamp[0] else 0
            is_its_pace = pause_s < LONGEST_WAIT_FACTOR * self.still_s
            last.still_s = max(self.still_s, 1.5 * pause_s * is_its_pace)
            last.stamp, last.since = stamp, now
        return now - last.since >= last.still_s

    def _collect(self, path: Path, outbox: Outbox) -> None:
        stamp = stamp_of(path)
        if not stamp[0] or not path.is_file() or outbox.has_seen(path, stamp):
            return
        check_size("the file", stamp[0], Limits().file_bytes)
        if not (self._is_still(path, stamp) and outbox.take(path, stamp)):
            self.unsettled.append(path)

    def collect(self, outbox: Outbox) -> None:
        """Put every new or changed file that is still into the outbox."""
        self.unsettled = []
        problems: dict[Path, str] = {}
        for path in self._files(problems):
            try:
                self._collect(path, outbox)
            except FileNotFoundError:
                continue  # renamed or removed since the listing
            except LimitError as error:
                problems[path] = str(error)
            except OSError as error:  # on Windows, a logger may hold its file locked
                problems[path] = error.strerror or str(error)
                self.unsettled.append(path)
        for path, problem in problems.items():
            if self.problems.get(path) != problem:
                log.warning("%s cannot be taken: %s", path, problem)
        self.problems = problems
