# SPDX-License-Identifier: GPL-2.0-or-later
"""The files that interrupted writes leave behind."""

from __future__ import annotations

import os
from datetime import datetime, timezone
from pathlib import Path

from ._constants import flags
from ._library import Function, Nullable, PathName, Range, lib
from ._objects import Resource
from ._session import Cancel, Progress
from ._signatures import RECOVERY_CALLBACK
from .context import Context
from .flash import Flash


class Recovery(Resource):
    """A recovery file: which `chip` was being written on which `programmer`, and the `ranges` at risk."""

    def __init__(self, context: Context, path: PathName) -> None:
        self._create(context, "Context", lib.recovery_free, lib.recovery_open, path)
        self.chip: str = self._get(lib.recovery_chip)
        self.programmer: str = self._get(lib.recovery_programmer)
        self.ranges: list[Range] = [at_risk for at_risk, in self._rows(lib.recovery_range)]

    @property
    def time(self) -> datetime:
        """When the write began."""
        return datetime.fromtimestamp(self._get(lib.recovery_time), timezone.utc)

    def finish(
        self, flash: Flash, *, force: bool = False, progress: Progress | None = None, cancel: Cancel | None = None
    ) -> None:
        """Complete the write and retire the file. With `force`, any chip of the right size is taken for its own."""
        self._apply(lib.recovery_finish, flash, force, progress, cancel)

    def undo(
        self, flash: Flash, *, force: bool = False, progress: Progress | None = None, cancel: Cancel | None = None
    ) -> None:
        """Like finish(), but put back what the chip held before the write."""
        self._apply(lib.recovery_undo, flash, force, progress, cancel)

    def _apply(
        self, function: Function, flash: Flash, force: bool, progress: Progress | None, cancel: Cancel | None
    ) -> None:
        with self._use(progress, cancel) as recovery:
            self._session.check(function, recovery, self._address_of(flash, "Flash"), flags(force=force))


def recovery_files(directory: PathName | None = None) -> list[Path]:
    """The recovery files in `directory`, by default $XDG_STATE_HOME/norkit, oldest first."""
    paths: list[bytes] = []
    with Context() as context:
        callback = RECOVERY_CALLBACK(lambda _, path: context._session.guard(paths.append, path))
        context._call(lib.recovery_list, Nullable(directory), callback, None)
    return [Path(os.fsdecode(path)) for path in paths]


def discard_recovery_file(path: PathName) -> None:
    """Remove a recovery file, even a damaged one, but no other kind of file."""
    with Context() as context:
        context._call(lib.recovery_discard, path)
