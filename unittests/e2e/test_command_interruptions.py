# SPDX-License-Identifier: GPL-2.0-or-later
"""Signals, closed pipes, a second process, and the recover command."""

import contextlib
import fcntl
import os
import signal
import subprocess
from pathlib import Path

import pytest
from command import NEW, OLD, dummy, held, patched, result_of
from tools import NORKIT, norkit, write_file

PART = NEW[:0x30000]
WRITE = ["-w", "part.bin", "--offset", "0x1234"]
WANTED = patched(OLD, 0x1234, PART)


@pytest.fixture(autouse=True)
def part(scratch_home):
    write_file("part.bin", PART)


@contextlib.contextmanager
def held_at(words, *arguments, hangup=signal.SIG_DFL):
    """Run until a line starts with `words`. The trace then fills a small pipe, so it cannot get much further."""
    ours, theirs = os.pipe()
    fcntl.fcntl(ours, fcntl.F_SETPIPE_SZ, 4096)
    with subprocess.Popen([NORKIT, "-VVV", *arguments], stdout=theirs, stderr=subprocess.PIPE, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGHUP, hangup)) as process:
        os.close(theirs)
        with open(ours, "rb", buffering=0) as trace:
            assert any(line.startswith(words) for line in trace)
            yield process, trace


def recoveries():
    return result_of("recover")["recoveries"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_stops_at_a_safe_point(number):
    chip = dummy(strict="yes")
    with held_at(b"Writing 0x", chip, *WRITE) as (process, trace):
        process.send_signal(number)
        trace.readall()
        assert "stopped on request" in process.stderr.read()
    assert process.returncode == -number
    assert held() not in (OLD, WANTED) and held()[:0x1234] == OLD[:0x1234] and held()[0x31234:] == OLD[0x31234:]
    assert "(all)" in norkit(chip, "--wp-status").stdout

    norkit(chip, *WRITE)
    assert held() == WANTED and recoveries() == []


@pytest.mark.parametrize("mode", [3, 4])
def test_a_signal_leaves_the_address_mode_as_it_was(mode):
    chip = "-pdummy:emulate=W25Q256FV,state=chip.ini"
    norkit(f"{chip},address_mode={mode}")
    before = Path("chip.ini").read_text()
    with held_at(b"Writing 0x", chip, "-w", "part.bin", "--offset", "17M", "-N") as (process, trace):
        process.send_signal(signal.SIGINT)
        trace.readall()
    assert process.returncode == -signal.SIGINT and Path("chip.ini").read_text() == before


def test_a_hangup_is_ignored_under_nohup():
    with held_at(b"Writing 0x", dummy(), *WRITE, hangup=signal.SIG_IGN) as (process, trace):
        process.send_signal(signal.SIGHUP)
        trace.readall()
    assert process.returncode == 0 and held() == WANTED


def test_an_interrupted_read_leaves_no_file():
    with held_at(b"Reading flash", dummy(max_in=64), "-r", "out.bin") as (process, trace):
        process.send_signal(signal.SIGINT)
        trace.readall()
    assert process.returncode == -signal.SIGINT and not Path("out.bin").exists()


def test_a_closed_pipe_does_not_stop_a_write():
    with held_at(b"Writing 0x", dummy(), *WRITE) as (process, trace):
        trace.close()
    assert process.returncode == 0 and held() == WANTED


def test_closed_standard_streams_do_no_harm():
    subprocess.run(["sh", "-c", '"$@" <&- >&- 2>&-', "sh", NORKIT, dummy(), "-o", "log", *WRITE], check=True)
    assert held() == WANTED and Path("log").read_text().count("VERIFIED.") == 1


def test_a_second_process_is_kept_off_the_device():
    chip = dummy()
    with held_at(b"Writing 0x", chip, *WRITE) as (process, trace):
        assert result_of(chip, "-E", status=1)["error"]["code"] == "in-use"
        trace.readall()
    assert process.returncode == 0 and held() == WANTED


def interrupt(name="chip", contents=OLD):
    assert "norkit recover" in norkit(dummy(contents, name=name, power_cut=40), *WRITE, status=2).stderr
    return dummy(None, name=name)


@pytest.mark.parametrize("verb, contents", [("finish", WANTED), ("undo", OLD)], ids=["finish", "undo"])
def test_recover(verb, contents):
    chip = interrupt()
    (recovery,) = recoveries()
    assert recovery["chip"] == "AT25DF041A" and recovery["ranges"][0]["start"] <= 0x1234
    assert recovery["path"] in norkit("recover", "list").stdout
    norkit("recover", verb, chip)
    assert held() == contents and recoveries() == []
    assert "no write was left" in norkit("recover", verb, chip, status=1).stderr


def test_a_recovery_file_is_for_its_own_chip():
    chip = interrupt()
    (first,) = recoveries()
    other = dummy(OLD[::-1], name="other", power_cut=40)
    norkit(other, *WRITE, "--ignore-recovery", first["path"], status=2)
    other = dummy(None, name="other")
    before = held("other")
    assert "name one of the files" in norkit("recover", "discard", status=1).stderr
    assert result_of("recover", "undo", first["path"], other, status=1)["error"]["code"] == "refused"
    assert held("other") == before

    norkit("recover", "undo", first["path"], chip)
    norkit("recover", "discard", "part.bin", status=1)
    norkit("recover", "discard")
    assert held() == OLD and held("part") == PART and recoveries() == []
