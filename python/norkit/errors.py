# SPDX-License-Identifier: GPL-2.0-or-later
"""An exception class for each of the library's error codes."""

from __future__ import annotations

from ._library import lib
from .enums import Remedy


class Error(Exception):
    """A failure, with the library's `message` and, if it has one, the chip `address`.

    `remedies` says what could get past it.
    """

    code = 0
    remedies = Remedy(0)

    def __init__(self, message: str, address: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.address = address

    @property
    def name(self) -> str:
        """The stable word for this kind of failure, as in the command's JSON."""
        return str(lib.error_name(self.code))


class ArgumentError(Error, ValueError):
    """An argument or programmer parameter is wrong."""

    code = 1


class OutOfMemoryError(Error, MemoryError):
    """Out of memory."""

    code = 2


class FileError(Error):
    """A file cannot be read or written."""

    code = 3


class FormatError(Error):
    """A file or table is malformed or past a limit."""

    code = 4


class RangeError(Error, ValueError):
    """A range leaves the chip, or the chip cannot express it."""

    code = 5


class SizeError(Error):
    """An image has the wrong size."""

    code = 6


class NotFoundError(Error, LookupError):
    """No chip, programmer, region or field has that name."""

    code = 7


class UnsupportedError(Error):
    """The chip or the programmer cannot do that."""

    code = 8


class NoDeviceError(Error):
    """The programmer is not attached, or was unplugged."""

    code = 9


class PermissionDeniedError(Error):
    """The system denies access to the programmer."""

    code = 10


class InUseError(Error):
    """Something else is driving the programmer."""

    code = 11


class LinkError(Error):
    """The programmer or its link failed."""

    code = 12


class TimedOutError(Error):
    """The chip or the programmer did not finish in time."""

    code = 13


class NoChipError(Error):
    """No chip answers."""

    code = 14


class UnknownChipError(Error):
    """A chip answers with an unknown or unexpected ID."""

    code = 15


class AmbiguousError(Error):
    """Several chips or devices fit, and the difference matters."""

    code = 16


class ContactError(Error):
    """The connection to the chip is unstable or lost."""

    code = 17


class ProtectedError(Error):
    """Protection that cannot be lifted is in the way."""

    code = 18


class ChipError(Error):
    """The chip failed or ignored a command."""

    code = 19


class VerifyError(Error):
    """The chip's contents are not what they should be."""

    code = 20


class CancelledError(Error):
    """A `cancel` callback stopped the operation."""

    code = 21


class PermanentError(Error):
    """The step cannot be undone and needs `permanent=True`."""

    code = 22


class RefusedError(Error):
    """A safety check stopped the operation before any change."""

    code = 23


_CLASSES = {kind.code: kind for kind in Error.__subclasses__()}


class ClosedError(ArgumentError):
    """The object, or one that it was made from, has been closed."""


def error_for(code: int, message: str, address: int | None = None) -> Error:
    """The exception for `code`. A code from a later library gives a plain Error."""
    error = _CLASSES.get(code, Error)(message, address)
    error.code = code
    return error
