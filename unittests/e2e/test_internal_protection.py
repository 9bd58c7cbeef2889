# SPDX-License-Identifier: GPL-2.0-or-later
"""The chip's own block protection behind an Intel chipset, which passes on only some of the status commands."""

import configparser
import struct
from pathlib import Path

import pytest
from boards import IntelBoard, intel_image
from machine import QUICK, workplace  # noqa: F401
from tools import KIB, MIB

TOP = MIB
BIOS_START = 768 * KIB
UPPER_64K, SRP, QE = 0x04, 0x80, 0x200
# A one-byte status write leaves SR2 alone on the first, and clears it on the second. They share an ID.
NEW, OLD = "W25Q80RV", "W25Q80BV"
NAMED = ["-c", NEW]


def make(kind="pch300", part=NEW, status=UPPER_64K, chip="", size=MIB):
    """The status is set at the first run, and carried on from there."""
    image = intel_image(size, version=2 if kind == "pch300" else 0)
    board = IntelBoard(kind, image, part=part, chip=f",state=chip.state{chip}")
    board.chips[0] += f",spi_status={status}"
    board.norkit()
    board.chips[0] = board.chips[0].rpartition(",")[0]
    return board


def state():
    return Path("chip.state").read_text()


def test_the_steps_of_a_chromebook_script():
    board = make(status=UPPER_64K | SRP | QE).lock_down()
    found = state()
    status = board.norkit(*NAMED, "--wp-status").stdout
    assert "internal.\nProtection range: start=0x000f0000 length=0x00010000" in status
    assert "Protection mode: hardware" in status and "held by the programmer" in status
    board.norkit(*NAMED, "--wp-disable")
    status = board.norkit(*NAMED, "--wp-range", "0,0", "--wp-status").stdout
    assert "enabled" not in status.lower() and "(none)\nProtection mode" in status and state() != found
    board.norkit(*NAMED, "--wp-range", "0xf0000,0x10000", "--wp-enable")
    assert state() == found


def test_a_write_lifts_the_protection_and_puts_it_back():
    board = make(status=UPPER_64K | QE)
    found = state()
    board.update(TOP - 4 * KIB, 100, *NAMED)
    assert board.report["status_writes"] == 2 and state() == found


def test_the_wp_pin_holds_it():
    board = make(status=UPPER_64K | SRP, chip=",hwwp=yes")
    assert "WP pin" in board.refuse(*NAMED, "--wp-disable")
    assert "WP pin" in board.refuse(*NAMED, *board.prepare(TOP - 68 * KIB, 8 * KIB)[1])


@pytest.mark.parametrize("kind", ["pch300", "ich9"])
def test_a_status_write_that_would_clear_quad_enable_is_not_made(kind):
    board = make(kind, OLD, UPPER_64K | QE).lock_down()
    found = state()
    complaint = board.refuse_update(TOP - 68 * KIB, 8 * KIB)
    assert "0x0f0000-0x0fffff is protected by the status bits BP0" in complaint and "35h" in complaint
    assert "35h" in board.refuse("--wp-range", "0,0")
    board.norkit("--wp-disable")
    board.update(TOP - 68 * KIB, 100)
    assert state() == found


def first_sfdp(size, has_qpi):
    """Give the chip a table of the first revision, which says nothing of SR2."""
    words = [0xFFF120E5, 8 * size - 1, 0x6B08EB44, 0xBB423B08, 0xFFFFFFEE | has_qpi << 4, 0xFFFF, 0xEB21FFFF]
    header = b"SFDP" + bytes.fromhex("000100ff 00000109 100000ff")
    Path("sfdp.bin").write_bytes(header + struct.pack("<9I", *words, 0x520F200C, 0xD810))
    return ",sfdp=sfdp.bin"


def lasting_status():
    saved = configparser.ConfigParser()
    saved.read_string(state())
    return int(saved["lasting"]["sr1"], 16) | int(saved["lasting"]["sr2"], 16) << 8


# The model of a part that clears SR2, the ID that it is given, MiB, and whether it has SFDP and QPI there.
CLEARING = {
    "GD25Q32B": ("W25Q32BV", "C84016", 4, None),
    "GD25Q64B": ("W25Q64BV", "C84017", 8, None),
    "W25Q16BV": ("GD25Q16B", "EF4015", 2, None),
    "W25Q64FV": ("W25Q64BV", "EF4017", 8, True),
    "W25Q128BV": ("GD25Q128B", "EF4018", 16, False),
    "W25Q128DW": ("GD25Q128B", "EF6018", 16, True),
    "GD25LQ128": ("GD25LQ128C", "C86018", 16, True),
}


def make_clearing(kind, name, status):
    part, chip_id, mib, has_qpi = CLEARING[name]
    sfdp = ",sfdp=none" if has_qpi is None else first_sfdp(mib * MIB, has_qpi)
    return make(kind, part, status, f",id={chip_id}{sfdp}", mib * MIB).lock_down()


@pytest.mark.parametrize("kind", ["pch300", "ich9"])
@pytest.mark.parametrize("name", CLEARING)
def test_an_old_part_behind_the_id_of_a_new_one_keeps_quad_enable(kind, name):
    board = make_clearing(kind, name, UPPER_64K | QE)
    assert "quad_enable=on or off" in board.refuse("--wp-range", "0,0")
    assert lasting_status() == UPPER_64K | QE
    board.norkit("--wp-range", "0,0", parameters="quad_enable=on")
    assert lasting_status() == QE


@pytest.mark.parametrize("name", ["GD25Q64B", "GD25Q64(B)", "W25Q128BV", "W25Q128.V"])
def test_a_name_that_covers_the_old_part_changes_nothing(name):
    board = make_clearing("pch300", "GD25Q64B" if "GD" in name else "W25Q128BV", UPPER_64K | QE)
    assert "35h" in board.refuse("-c", name, "--wp-range", "0,0")


def test_quad_enable_is_left_as_the_user_states():
    board = make_clearing("pch300", "GD25LQ128", UPPER_64K | SRP | QE)
    assert "-c" not in board.refuse("--wp-disable")
    assert "plain=yes forbids" in board.refuse("--wp-disable", parameters="quad_enable=on,plain=yes")
    board.norkit("--wp-disable", parameters="quad_enable=on")
    board.update(16 * MIB - 4 * KIB, 100, parameters="quad_enable=on")
    assert lasting_status() == UPPER_64K | QE
    board.norkit("--wp-range", "0,0", parameters="quad_enable=off")
    assert lasting_status() == 0


@pytest.mark.parametrize("sfdp", ["", ",sfdp=none"])
def test_a_stated_quad_enable_also_suits_a_part_that_takes_one_byte_only(sfdp):
    board = make(part="GD25Q32(B)", status=UPPER_64K | QE, chip=sfdp, size=4 * MIB)
    board.norkit("--wp-range", "0,0", parameters="quad_enable=on")
    assert lasting_status() == QE


@pytest.mark.parametrize(
    "part, mib, has_qpi",
    [("W25Q64JV-.Q", 8, None), ("W25Q128.W", 16, None), ("GD25Q128E", 16, None), ("GD25Q127C", 16, False),
     ("GD25Q64C", 8, False), ("W25Q128FV", 16, True)],
)
def test_sfdp_tells_a_new_part_from_an_old_one(part, mib, has_qpi):
    sfdp = "" if has_qpi is None else first_sfdp(mib * MIB, has_qpi)
    board = make(part=part, status=UPPER_64K | SRP | QE, chip=sfdp, size=mib * MIB)
    board.norkit("--wp-disable")
    assert lasting_status() == UPPER_64K | QE


@pytest.mark.parametrize(
    "part, mib",
    [("W25Q16.V", 2), ("GD25Q32C", 4), ("W25Q64JV-.Q", 8), ("GD25Q128E", 16), ("W25Q128.V", 16), ("W25Q128.W", 16)],
)
def test_without_sfdp_each_name_that_is_offered_works(part, mib):
    board = make(part=part, status=SRP | QE, chip=",sfdp=none", size=mib * MIB)
    complaint = board.refuse("--wp-disable")
    assert "add -c" in complaint
    for name in complaint.split("marked ")[1].split(";")[0].split(" or "):
        board.norkit("-c", name, "--wp-disable")
        assert lasting_status() == QE
        board.norkit("-c", name, "--wp-enable")


def test_software_sequencing_reaches_every_register_that_is_on_the_menu():
    board = make("ich9", OLD, UPPER_64K | QE).lock_down(IntelBoard.USUAL_MENU[:7] + ((0x35, 0),))
    found = state()
    board.update(TOP - 4 * KIB, 100, "-c", OLD)
    assert state() == found


def test_a_range_that_needs_sr2_is_not_set_by_half():
    board = make("ich9", status=0).lock_down(IntelBoard.USUAL_MENU[:7] + ((0x35, 0),))
    assert "31h" in board.refuse(*NAMED, "--wp-range", "0,0xf0000")
    assert lasting_status() == 0
    board.norkit(*NAMED, "--wp-range", "0xf0000,0x10000")
    assert lasting_status() == UPPER_64K


def test_a_range_comes_with_a_warning_where_cmp_is_unseen():
    assert "CMP" in make().norkit(*NAMED, "--wp-range", "0,0").stderr
    assert "CMP" not in make("ich9").norkit(*NAMED, "--wp-range", "0,0").stderr


def test_firmware_that_forbids_status_writes():
    board = make()
    board.registers[5] |= 0x08
    assert "cannot send command 01h" in board.refuse(*NAMED, *board.prepare(TOP - 4 * KIB, 100)[1])
    assert "blocked_cycles" not in board.report


def test_an_unknown_chip_may_be_protected_anywhere():
    board = make(chip=",id=123414")
    assert "their range is unknown" in board.refuse_update(BIOS_START, 100)
    board.update(TOP - 4 * KIB, 100, *NAMED, "--force")


def test_the_second_of_two_chips_is_heard():
    image = intel_image(2 * MIB, 1536 * KIB, sizes=[MIB, MIB])
    board = IntelBoard("pch300", image[:MIB], image[MIB:])
    board.chips[1] += ",spi_status=0x1c"
    assert "status bits BP0 BP1 BP2" in board.refuse_update(MIB - 100, 200)


@pytest.mark.unsanitized
def test_flashrom_sets_protection_through_the_model():
    board = IntelBoard("pch100", intel_image(4 * MIB), chip=f",state=chip.state{QUICK}")
    if board.flashrom("--wp-range", "0x3f0000,0x10000", status=None).returncode and "status_writes" not in board.report:
        pytest.skip("flashrom 1.3.0 has no write protection under hardware sequencing")
    assert "start=0x003f0000 length=0x00010000" in board.norkit("--wp-status").stdout
