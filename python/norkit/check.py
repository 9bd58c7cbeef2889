# SPDX-License-Identifier: GPL-2.0-or-later
"""Whether a programmer, its wiring and its chip can be trusted."""

from __future__ import annotations

from dataclasses import dataclass

from ._library import lib
from .enums import Grade


@dataclass(frozen=True)
class Finding:
    """One result of a check, about a `topic` such as "clock" or "voltage"."""

    topic: str
    grade: Grade
    text: str


@dataclass(frozen=True)
class Check:
    """What `Programmer.check` found. `clock_hz` is the fastest clock that read right, or 0."""

    verdict: Grade
    clock_hz: int
    findings: tuple[Finding, ...]


def copy_check(check: int) -> Check:
    return Check(
        verdict=Grade(lib.check_verdict(check)),
        clock_hz=lib.check_clock_hz(check),
        findings=tuple(Finding(topic, Grade(grade), text) for topic, grade, text in lib.check_finding.rows(check)),
    )
