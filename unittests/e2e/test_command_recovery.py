# SPDX-License-Identifier: GPL-2.0-or-later
"""Histories of cut writes through the command: other boards, other jobs, and its advice followed word for word."""

import os
import shlex
import time
from pathlib import Path

import pytest
from command import NEW, OLD, dummy, held, patched, result_of, with_fmap
from tools import KIB, MIB, OVMF, norkit, random_bytes, uefi, write_file

PART = NEW[:0x2000]
WRITE = ["-w", "part.bin", "--offset", "0x1800"]
WANTED = patched(OLD, 0x1800, PART)
FOLDER = Path("state/norkit")


@pytest.fixture(autouse=True)
def part(scratch_home, monkeypatch, tmp_path):
    write_file("part.bin", PART)
    monkeypatch.setenv("TMPDIR", str(tmp_path))


def pending():
    return [recovery["path"] for recovery in result_of("recover")["recoveries"]]


def commands_in(result):
    return [shlex.split(line)[1:] for line in result.stderr.splitlines() if line.startswith("  norkit ")]


def cut(contents=OLD, *job, name="chip", chip="AT25DF041A", **fault):
    norkit(dummy(contents, chip, name, **(fault or {"link_loss": 4})), *(job or WRITE), status=2)
    return dummy(None, chip, name)


def test_a_small_write_on_a_second_board_is_only_that():
    write_file("new.bin", NEW)
    cut(OLD, "-w", "new.bin", link_loss=1000)
    second = patched(OLD, 0x7F000, b"serial")
    write_file("six.bin", b"sixsix")
    result = norkit(dummy(second, name="second"), "-w", "six.bin", "--offset", "0x100")
    assert held("second") == patched(second, 0x100, b"sixsix")
    assert pending()[0] in result.stderr


def test_a_region_write_after_a_restored_backup_is_only_that():
    backup = uefi()
    write_file("update.bin", (OVMF / "OVMF_VARS.fd").read_bytes() + (OVMF / "OVMF_CODE.secboot.fd").read_bytes())
    chip = cut(backup, "-w", "update.bin", chip="W25Q16.V", power_cut=900)
    restored = patched(backup, 0x200, b"\x01")
    write_file("chip.bin", restored)
    norkit(chip, *WRITE)
    assert held() == patched(restored, 0x1800, PART)


def test_a_wrong_image_can_be_undone_after_another_write():
    write_file("wrong.bin", NEW)
    chip = cut(OLD, "-w", "wrong.bin", link_loss=500)
    before = held()
    norkit(chip, *WRITE)
    assert held() == patched(before, 0x1800, PART)
    (forced,) = commands_in(norkit("recover", "undo", chip, status=1))
    norkit(*forced)
    assert held() == OLD


@pytest.mark.parametrize("own", [b"", b"serial"])
@pytest.mark.parametrize("seed", range(6))
def test_a_gang_is_finished_by_repeating_it(seed, own):
    second = patched(OLD, 0x1100, own)
    norkit(dummy(link_loss=3 + seed), dummy(second, name="second"), *WRITE, status=2)
    assert held("second") == patched(second, 0x1800, PART)
    assert "2 of 2" in norkit(dummy(None), dummy(None, name="second"), *WRITE).stdout
    assert held() == WANTED and held("second") == patched(second, 0x1800, PART)


def test_the_advice_after_a_change_elsewhere_keeps_both():
    chip = cut()
    write_file("chip.bin", patched(held(), 0x40000, NEW[:64 * KIB]))
    before = held()
    finish, _ = commands_in(norkit(chip, *WRITE, status=1))
    assert held() == before
    norkit(*finish)
    norkit(chip, *WRITE)
    assert held() == patched(WANTED, 0x40000, NEW[:64 * KIB]) and pending() == []


def test_the_advice_for_a_sibling_keeps_its_bytes_and_the_file():
    chip = cut()
    sibling = patched(OLD, 0x1100, b"serial")
    _, go_on = commands_in(norkit(dummy(sibling, name="sibling"), *WRITE, status=1))
    norkit(*go_on)
    assert held("sibling") == patched(sibling, 0x1800, PART)
    assert "Putting back" in norkit(chip, *WRITE).stdout and held() == WANTED


@pytest.mark.parametrize("since", [["-w", "other.bin"], ["-E"]])
def test_a_chip_that_was_rewritten_since_does_not_get_its_old_neighbours(since):
    write_file("other.bin", NEW)
    chip = cut(chip="W25Q40.V", contact_loss=1)
    norkit(chip, *since)
    before = held()
    norkit(*commands_in(norkit(chip, *WRITE, status=1))[-1])
    assert held() == patched(before, 0x1800, PART)


def test_a_twins_success_leaves_the_file_listed():
    cut()
    for _ in range(2):
        norkit(dummy(name="twin") if not Path("twin.bin").exists() else dummy(None, name="twin"), *WRITE)
        assert len(pending()) == 1


def test_a_damaged_file_of_the_same_write_stops_it():
    chip = cut()
    (path,) = pending()
    write_file(path, Path(path).read_bytes()[:-1])
    result = norkit(chip, *WRITE, status=1)
    assert "backup" in result.stderr
    (go_on,) = commands_in(result)
    norkit(*go_on)


def test_a_cut_that_erased_the_map_is_finished_by_the_advice():
    regions = {"RO": (0, 0x8000), "RW": (0x8000, len(OLD))}
    old, new = with_fmap(OLD, regions), with_fmap(NEW, regions)
    write_file("new.bin", new)
    job = ["--fmap", "-i", "RO", "-w", "new.bin"]
    chip = cut(old, *job, link_loss=4)
    (finish,) = commands_in(norkit(chip, *job, status=1))
    norkit(*finish)
    assert held() == new[:0x8000] + old[0x8000:]


def test_newer_protection_stays():
    old, new = random_bytes(2 * MIB, 3), random_bytes(2 * MIB, 4)
    write_file("new.bin", new)
    norkit(dummy(old, "W25Q16.V"), "--wp-range", "0x1f0000,0x10000")
    chip = cut(None, "-w", "new.bin", chip="W25Q16.V", link_loss=50)
    write_file("chip.bin", new)
    norkit(chip, "--wp-range", "0,0x200000", "--wp-enable")
    protection = result_of("wp", "status", chip)["protection"]
    norkit(chip, "-w", "new.bin")
    assert result_of("wp", "status", chip)["protection"] == protection and pending() == []


@pytest.mark.parametrize("job", [WRITE, ["-E"], ["-E", "--offset", "0x1000", "--length", "0x1000"]])
def test_a_block_whose_erase_was_cut_is_erased_again(job):
    cut(OLD, *job, power_cut=1, weak_erase="yes")
    assert held()[0x1000:0x2000] == b"\xff" * 0x1000
    assert result_of(dummy(None, strict="yes"), *job)["erases"]
    assert "weak" not in Path("chip.ini").read_text()


def test_the_address_mode_ends_as_before_the_first_attempt():
    chip = "-pdummy:emulate=W25Q256FV,image=large.bin,state=large.ini"
    job = ["-w", "part.bin", "--offset", "17M", "-N"]
    norkit(chip)
    before = Path("large.ini").read_text()
    norkit(f"{chip},link_loss=5", *job, status=2)
    assert Path("large.ini").read_text() != before
    norkit(chip, *job)
    assert Path("large.ini").read_text() == before


def test_a_state_folder_that_cannot_be_made_has_a_stand_in():
    write_file("state", b"")
    chip = cut()
    (path,) = pending()
    assert Path(path).parent.parent == Path.cwd()
    norkit(chip, *WRITE)
    assert held() == WANTED


def test_a_read_mentions_the_file_and_leaves_it():
    chip = cut()
    assert pending()[0] in norkit(chip, "-r", "out.bin").stderr and pending()


def test_old_and_surplus_retired_files_go_and_pending_ones_stay():
    cut(name="other", chip="W25X40")
    norkit(dummy(), *WRITE)
    (finished,) = FOLDER.glob("*.finished")
    for path in FOLDER.iterdir():
        os.utime(path, (0, time.time() - 100 * 86400))
    for day in (1, 2, 3):
        with open(FOLDER / f"2020010{day}-large.finished", "wb") as large:
            large.truncate(100 * MIB)
    norkit(dummy(), *WRITE)
    assert not finished.exists() and len(pending()) == 1
    assert sorted(path.name[:8] for path in FOLDER.glob("*large*")) == ["20200102", "20200103"]
