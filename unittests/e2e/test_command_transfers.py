# SPDX-License-Identifier: GPL-2.0-or-later
"""Reading, writing, verifying and erasing from the command line."""

import gzip
import hashlib
import os
import pty
import re
import subprocess
from pathlib import Path

import pytest
from command import NEW, OLD, SIZE, dummy, held, patched, result_of
from tools import KIB, NORKIT, norkit, random_bytes, run, write_file

BLANK = b"\xff" * SIZE


def test_a_round_trip_prints_the_lines_that_scripts_know():
    chip = dummy()
    output = norkit("--write", write_file("new.bin", NEW), chip).stdout
    assert held() == NEW
    assert output.splitlines()[-3:] == ["Reading old flash chip contents... done.",
                                        "Erasing and writing flash chip... Erase/write done.",
                                        "Verifying flash... VERIFIED."]
    assert "Verifying flash... VERIFIED." in norkit(chip, "-v", "new.bin").stdout

    output = norkit(chip, "-w", "new.bin").stdout
    assert "Warning: Chip content is identical to the requested image.\nErase/write done." in output
    assert "VERIFIED" not in output

    output = norkit(chip, "-rout.bin").stdout
    assert "Reading flash... done." in output and hashlib.sha256(NEW).hexdigest() in output and "Note" not in output
    assert held("out") == NEW
    assert "Erase/write done" in norkit(chip, "-E").stdout
    assert held() == BLANK


def test_a_verbose_write_has_the_words_that_heads_follows():
    words = norkit(dummy(), "-V", "-w", write_file("new.bin", patched(OLD, 0x5000, NEW[:16]))).stdout.split()
    wanted = ["done.", "0x005000-0x005fff:E", "0x005000-0x005fff:W", "done.", "VERIFIED."]
    assert [word for word in words[words.index("contents..."):] if word in wanted] == wanted


def test_a_mismatch_has_its_own_status_and_address():
    write_file("other.bin", patched(OLD, 0xD2C, bytes([OLD[0xD2C] ^ 1])))
    assert (f"FAILED at 0x00000d2c! Expected=0x{OLD[0xD2C] ^ 1:02x}, Found=0x{OLD[0xD2C]:02x}, failed byte count from "
            "0x00000000-0x0007ffff: 0x1\n") in norkit(dummy(), "-v", "other.bin", status=3).stderr
    error = result_of(dummy(), "-v", "other.bin", status=3)["error"]
    assert (error["code"], error["address"]) == ("verify", 0xD2C)


def test_a_short_image_needs_a_decision():
    short = NEW[:346144]
    message = norkit(dummy(), "-w", write_file("short.bin", short), status=1).stderr
    assert "--offset" in message and "--pad" in message and held() == OLD
    norkit(dummy(), "-w", "short.bin", "--offset", "0x123")
    assert held() == patched(OLD, 0x123, short)
    norkit(dummy(), "-w", "short.bin", "--pad")
    assert held() == patched(BLANK, 0, short)
    norkit(dummy(), "-w", "short.bin", "--pad", "--offset=4K", "--length=400K")
    assert held() == patched(OLD, 4 * KIB, short.ljust(400 * KIB, b"\xff"))


@pytest.mark.parametrize("page", [512, 528])
def test_a_bitstream_needs_no_padding_by_hand(page):
    old = random_bytes(4096 * page, 3)
    norkit(dummy(old, "AT45DB161E", page_size=page), "-w", write_file("bits.bin", NEW[:5000]), "--offset", "0")
    assert held() == patched(old, 0, NEW[:5000])


def test_a_wrong_size_names_its_cause():
    assert "gzip" in norkit(dummy(), "-w", write_file("new.gz", gzip.compress(NEW)), status=1).stderr
    assert "capsule" in norkit(dummy(), "-w", write_file("new.cap", bytes(2048) + NEW), status=1).stderr
    assert "DataFlash" in norkit(dummy(None, "AT45DB041B", "other"), "-w", "chip.bin", status=1).stderr
    assert held() == OLD


def test_a_bad_image_stops_a_change_of_protection_too():
    chip = dummy()
    norkit(chip, "--wp-range=0,0", "-w", write_file("short.bin", b"x"), status=1)
    norkit(chip, "--wp-range=0,0", "-E", "--offset=1M", status=1)
    assert "(all)" in norkit(chip, "--wp-status").stdout


def test_a_window_confines_reading_verifying_and_erasing():
    chip = dummy()
    norkit(chip, "-r", "part.bin", "--offset", "1001", "--length", "0x2001")
    assert held("part") == OLD[1001:1001 + 0x2001]
    norkit(chip, "-v", "part.bin", "--offset", "1001")
    norkit(chip, "-v", "part.bin", "--offset", "1000", status=3)
    assert "past the last address" in norkit(chip, "-E", "--offset", "511K", "--length", "2K", status=1).stderr
    assert "past the last address" in norkit(chip, "-r", "x", "--offset", "512K", status=1).stderr
    norkit(chip, "-E", "--offset", "1001", "--length", "5000")
    assert held() == patched(OLD, 1001, BLANK[:5000])


def test_standard_input_pipes_and_devices():
    chip = dummy()
    assert subprocess.run([NORKIT, chip, "-w", "-"], input=NEW[:-1], capture_output=True).returncode == 1
    subprocess.run([NORKIT, chip, "-w", "-"], input=NEW, capture_output=True, check=True)
    assert subprocess.run([NORKIT, chip, "-r", "/dev/stdout"], capture_output=True, check=True).stdout == NEW
    norkit(chip, "-r", "/dev/null")
    assert Path("/dev/null").is_char_device()
    norkit(chip, "-r", "-")
    assert Path("-").read_bytes() == NEW


@pytest.mark.parametrize("name, form", [("f.hex", "-intel"), ("f.srec", "-motorola")])
def test_records_agree_with_srecord(name, form):
    write_file("new.bin", NEW)
    run("srec_cat", "new.bin", "-binary", "-crop", "3", "0x105", "0xfff1", "0x20007", "-o", name, form)
    norkit(dummy(), "-w", name)
    assert held() == patched(patched(OLD, 3, NEW[3:0x105]), 0xFFF1, NEW[0xFFF1:0x20007])

    Path(name).rename("plain")
    norkit(dummy(None), "-v", "plain", "--format", {"-intel": "ihex", "-motorola": "srec"}[form])

    norkit(dummy(), "-r", name, "--offset", "0xfff3", "--length", "0x10020")
    run("srec_cat", name, form, "-offset", "-0xfff3", "-o", "back.bin", "-binary")
    assert held("back") == OLD[0xFFF3:0x20013]
    assert "Leave out --offset" in norkit(dummy(NEW), "-w", name, "--offset", "0xfff3", status=1).stderr
    norkit(dummy(None), "-w", name, "--offset", "0x10")
    assert held() == patched(NEW, 0x10003, OLD[0xFFF3:0x20013])


def test_a_binary_file_with_the_wrong_extension():
    assert "--format raw" in norkit(dummy(), "-w", write_file("dump.hex", NEW), status=1).stderr
    norkit(dummy(), "-w", "dump.hex", "--format", "raw")
    assert held() == NEW


def test_blank_and_repeating_dumps_are_pointed_out():
    assert "every byte is 0xFF" in norkit(dummy(BLANK), "-r", "out").stdout
    assert "repeats itself every 128 KiB" in norkit(dummy(OLD[:128 * KIB] * 4), "-r", "out").stdout
    assert result_of(dummy(), "-r", "out")["files"] == [
        {"path": "out", "start": 0, "length": SIZE, "sha256": hashlib.sha256(OLD).hexdigest(), "period": SIZE}]


def test_a_failed_read_leaves_no_file_and_keeps_an_old_one():
    chip = dummy(flip_every=20)
    write_file("backup.bin", b"precious")
    before = sorted(os.listdir())
    for name in "backup.bin", "new.bin":
        assert "contact" in norkit(chip, "-r", name, status=1).stderr
    assert held("backup") == b"precious" and sorted(set(os.listdir()) - {"chip.ini"}) == before

    norkit(dummy(flip_every=20000), "-n", "-r", "unchecked.bin")
    assert held("unchecked") != OLD


def test_repeated_reads():
    assert "5/5 reads matched." in norkit(dummy(), "--read-repeated=5", "out.bin").stdout
    assert held("out") == OLD
    assert result_of(dummy(), "--read-repeated")["agreeing_reads"] == 3
    norkit(dummy(flip_every=20), "--read-repeated", "noisy.bin", status=1)
    assert not Path("noisy.bin").exists()


def test_a_dry_run_prints_the_plan_and_changes_nothing():
    write_file("new.bin", patched(OLD, 0x5000, NEW[:16]))
    output = norkit(dummy(), "-w", "new.bin", "--dry-run").stdout
    assert re.search(r"erase +0x005000-0x005fff", output) and "Estimated time" in output
    result = result_of(dummy(None), "-w", "new.bin", "--dry-run")
    assert result["steps"] == [{"kind": kind, "start": 0x5000, "length": 4096} for kind in ("erase", "program")]
    assert result["estimated_us"] > 0 and not result["changed"]
    norkit(dummy(None), "-E", "--dry-run")
    assert held() == OLD


@pytest.mark.parametrize("option, verified", [("-f", SIZE), ("-N", 64 * KIB), ("--verify-changed", 4 * KIB), ("-n", 0)])
def test_how_much_is_verified(option, verified):
    part = patched(OLD[:64 * KIB], 0x5000, NEW[:16])
    assert result_of(dummy(), "-w", write_file("part", part), "--offset", "0", option)["bytes_verified"] == verified
    assert held() == patched(OLD, 0, part)


def test_given_contents_spare_the_first_read():
    new = patched(OLD, 0x5000, NEW[:4096])
    output = norkit(dummy(), "-w", write_file("new.bin", new), "--flash-contents", write_file("old.bin", OLD)).stdout
    assert held() == new and "Reading old" not in output
    norkit(dummy(), "-w", "new.bin", "--flash-contents", write_file("short.bin", b"x"), status=1)


def test_the_sacrifice_ratio_limits_larger_erases():
    write_file("new.bin", patched(OLD, 0, NEW[:60 * KIB]))
    assert result_of(dummy(), "-w", "new.bin")["bytes_erased"] == 64 * KIB
    assert result_of(dummy(), "-w", "new.bin", "--sacrifice-ratio", "0")["bytes_erased"] == 60 * KIB


def test_progress_without_a_terminal_is_plain_lines():
    output = norkit(dummy(), "-r", "out", "--progress").stdout
    assert "[read 100%]\nReading flash... done." in output and "\x1b" not in output


def test_a_terminal_gets_a_bar_with_rate_and_time_left():
    ours, theirs = pty.openpty()
    process = subprocess.Popen([NORKIT, dummy(), "-r", "out"], stdout=theirs, env={**os.environ, "TERM": "xterm"})
    screen = b""
    while b"SHA-256" not in screen:
        screen += os.read(ours, 4096)
    assert process.wait(60) == 0
    os.close(ours)
    os.close(theirs)
    assert re.search(rb"\rReading flash\.\.\. \[#+\] 100% [\d.]+ [KM]iB/s 0:00 left", screen)
    assert b"\r\x1b[KReading flash... done.\r\n" in screen


def test_a_gang_has_a_result_for_each_and_survives_a_failure():
    chips = [dummy(name="a"), dummy(name="b", link_loss=3), "-pdummy", dummy(name="d", chip="AT25XE041B")]
    results = result_of(*chips, "-w", write_file("new.bin", NEW), status=2)["results"]
    assert [result["status"] for result in results] == [0, 2, 1, 0]
    assert [result["programmer"] for result in results] == [chip[2:] for chip in chips]
    assert held("a") == held("d") == NEW != held("b")

    output = norkit(chips[0], dummy(None, name="b"), "-w", "new.bin").stdout
    assert "[2] Verifying flash... VERIFIED." in output and "2 of 2 programmers succeeded." in output
    assert held("b") == NEW
