# SPDX-License-Identifier: GPL-2.0-or-later
"""What the command offers where a chipset locks part of the chip, on a modelled Intel board."""

import json
import shlex
from pathlib import Path

import pytest
from boards import IntelBoard, intel_image
from machine import workplace  # noqa: F401
from tools import KIB, MIB, random_bytes, write_file

OLD = intel_image(MIB, bios=16 * KIB)
BIOS_START = MIB - 16 * KIB
NEW = OLD[:4 * KIB] + random_bytes(MIB - 4 * KIB, 2)
READABLE = OLD[:4 * KIB].ljust(BIOS_START, b"\0") + OLD[BIOS_START:]


@pytest.fixture
def board():
    return IntelBoard("pch300", OLD)


def suggestion(result):
    """The options of the command that an error offers, without the programmer."""
    (line,) = [line for line in result.stderr.splitlines() if line.startswith("  norkit -p internal ")]
    return shlex.split(line)[3:]


@pytest.mark.parametrize("regions", [[], ["--ifd", "-i", "me", "-i", "bios"]])
def test_a_refused_write_gives_a_command_that_works(board, regions):
    write_file("it's new.bin", NEW)
    words = suggestion(board.norkit("-w", "it's new.bin", *regions, status=2))
    assert words == ["--ifd", "-i", "bios", "-N", "-w", "it's new.bin"] and board.flash == OLD
    board.norkit(*words)
    assert board.flash == OLD[:BIOS_START] + NEW[BIOS_START:]


def test_a_refused_read_gives_a_command_that_works(board):
    words = suggestion(board.norkit("-r", "out.bin", status=1))
    assert not Path("out.bin").exists()
    board.norkit(*words)
    assert Path("out.bin").read_bytes() == READABLE


def test_reading_around_a_lock_says_what_is_missing(board):
    result = board.norkit("-r", "out.bin", "--skip-unreadable", "--json")
    assert json.loads(result.stdout)["skipped"] == [{"start": 4 * KIB, "length": BIOS_START - 4 * KIB}]
    assert "not a whole backup" in result.stderr and Path("out.bin").read_bytes() == READABLE

    assert '"me" could not be read' in board.norkit("--ifd", "-x", "--skip-unreadable").stderr
    assert Path("bios").read_bytes() == OLD[BIOS_START:] and not Path("me").exists()


def test_writing_around_a_lock(board):
    board.norkit("-w", write_file("new.bin", NEW), "--skip-unwritable", "--skip-unreadable")
    assert board.flash == OLD[:BIOS_START] + NEW[BIOS_START:]


def test_a_refused_write_gets_no_offer_to_write_half_a_firmware(board):
    assert "--skip" not in board.norkit("-w", write_file("new.bin", NEW), status=2).stderr


@pytest.mark.parametrize("words, status", [
    (["-r", "out.bin"], 1), (["-v", "new.bin"], 1), (["-w", "new.bin"], 2), (["-E"], 2),
])
def test_skipping_everything_is_no_success(board, words, status):
    write_file("new.bin", NEW)
    assert "nothing to do" in board.norkit("--ifd", "-i", "me", "--skip-unreadable", *words, status=status).stderr
    assert not Path("out.bin").exists()


def test_an_unread_region_gets_no_file_of_zeros(board):
    board.norkit("--ifd", "-r", "-i", "bios:bios.bin", "-i", "me:me.bin", "--skip-unreadable", status=1)
    assert not Path("me.bin").exists()
