# SPDX-License-Identifier: GPL-2.0-or-later
"""linux_spi on the modelled kernel."""

import errno
import sys
from pathlib import Path

import pytest
from machine import Machine, staged_build, workplace  # noqa: F401
from tools import KIB, random_bytes

SIZE = 512 * KIB
OLD = random_bytes(SIZE, 1)
TX_DUAL, TX_QUAD, RX_DUAL, RX_QUAD = 0x100, 0x200, 0x400, 0x800
ALL_LANES = TX_DUAL | TX_QUAD | RX_DUAL | RX_QUAD


class Board(Machine):
    """A computer with a chip on /dev/spidev0.0. `settings` are those of unittests/models/kernel/spidev.c."""

    def __init__(self, part="W25X40", contents=OLD, **settings):
        super().__init__(contents, **{f"SPI_{key}": value for key, value in settings.items()})
        self.chips = [f"emulate={part},image={self.images[0]},freq=1MHz"]
        self.put("/dev/spidev0.0", b"")
        self.put("/sys/module/spidev/parameters/bufsiz", settings.get("BUFSIZ", 4096))

    def spec(self, parameters):
        return f"linux_spi:dev=/dev/spidev0.0,{parameters}".rstrip(",")

    def assert_left_as_found(self):
        assert (self.report["mode"], self.report["hz"], self.report["bits"]) == (3, 500000, 16)


@pytest.mark.unsanitized
@pytest.mark.parametrize("settings", [{}, dict(BUFSIZ=256), dict(BUFSIZ=1000, ALIGNMENT=8)], ids=str)
def test_flashrom_writes_through_the_model(settings):
    board = Board(**settings)
    board.update(64 * KIB, 16 * KIB, tool="flashrom", parameters="spispeed=8000")
    assert board.report["last_hz"] == 8000000


@pytest.mark.unsanitized
def test_the_model_counts_the_padding():
    # flashrom keeps just 5 bytes in hand, which is too few once 995 are rounded up to 1024.
    assert "Message too long" in Board(BUFSIZ=1000).flashrom("-r", "read.bin", status=1).stderr


@pytest.mark.parametrize("bufsiz", [4096, 128, 256, 1000, 65536, 1 << 24])
def test_a_write_fits_the_kernels_buffer(bufsiz):
    board = Board(BUFSIZ=bufsiz)
    board.update(60 * KIB + 5, 9 * KIB)
    assert board.report["chip_violations"] == []
    assert board.report["last_hz"] == 2000000
    board.assert_left_as_found()
    assert board.read() == board.flash


@pytest.mark.parametrize("part", ["AT25DF041A", "SST25VF040B,sleep=deep", "AT25XE041B,sleep=ultra-deep"])
def test_delays_begin_once_the_chip_is_deselected(part):
    board = Board(part)
    board.update(4 * KIB, 4 * KIB, parameters="spispeed=8M")
    assert board.report["chip_violations"] == []


def test_a_page_and_its_delay_are_one_message_but_long_delays_stay_out():
    board = Board("W25Q80.V", b"\xff" * (2 * SIZE))
    board.update(0, SIZE, parameters="spispeed=20M")
    pages, reads = SIZE // 256, 3 * SIZE // 4096
    assert board.report["messages"] < 1.1 * pages + reads
    assert board.report["delays"] > 0.9 * pages
    board.norkit("-E")
    assert board.flash == b"\xff" * (2 * SIZE) and board.report["longest_delay_us"] <= 1000


@pytest.mark.parametrize("habit, tried", [("NO_CS_CHANGE", "joins"), ("NO_DELAYS", "delays")])
def test_what_a_controller_ignores_is_tried_once_and_then_left_out(habit, tried):
    board = Board("W25Q80.V", 2 * OLD, **{habit: 1})
    board.update(4 * KIB, 8 * KIB)
    assert board.report[tried] == 1 and board.report["chip_violations"] == []


@pytest.mark.unsanitized
def test_plain_messages_are_of_flashroms_kinds():
    def shortcuts(**options):
        board = Board("W25Q80.V,spi_status=0x200", 2 * OLD, LANES=ALL_LANES)
        board.update(4 * KIB, 8 * KIB, **options)
        return {kind for kind in ("joins", "delays", "quad_in", "quad_out") if board.report.get(kind)}

    assert shortcuts(tool="flashrom") == shortcuts(parameters="iomode=quad,plain=yes") == set()
    assert shortcuts(parameters="iomode=quad") == {"joins", "delays", "quad_in", "quad_out"}


@pytest.mark.parametrize("bufsiz, reads", [(4096, 128), (65536, 8)])
def test_reads_fill_the_buffer(bufsiz, reads):
    board = Board(BUFSIZ=bufsiz)
    assert board.read("-n", parameters="spispeed=50M") == OLD
    assert reads <= board.report["messages"] <= reads + 20


@pytest.mark.parametrize(
    "iomode, lanes, used, warns",
    [
        ("single", ALL_LANES, set(), False),
        ("dual", ALL_LANES, {"dual_in", "dual_out"}, False),
        ("quad", ALL_LANES, {"quad_in", "quad_out"}, False),
        ("quad", RX_DUAL | RX_QUAD, {"quad_in"}, False),
        ("quad", RX_DUAL, {"dual_in"}, True),
        ("dual", 0, set(), True),
    ],
)
def test_lanes_are_those_that_user_and_controller_allow(iomode, lanes, used, warns):
    board = Board("W25Q80.V,spi_status=0x200", 2 * OLD, LANES=lanes, BUFSIZ=512)
    result = board.update(4 * KIB, 8 * KIB, parameters=f"iomode={iomode}")
    assert {"dual_in", "dual_out", "quad_in", "quad_out"} & set(board.report) == used
    assert ("has no" in result.stderr) == warns
    assert board.report["chip_violations"] == []
    board.assert_left_as_found()


def test_a_controller_with_short_transfers_needs_the_parameter():
    board = Board(TRANSFER_MAX=64)
    assert "lower bufsiz=" in board.refuse_update(0, 4 * KIB)
    board.update(0, 4 * KIB, parameters="bufsiz=64")


def test_without_sysfs_the_kernels_default_is_assumed():
    board = Board()
    (board.root / "sys/module/spidev/parameters/bufsiz").unlink()
    assert board.read() == OLD


@pytest.mark.parametrize(
    "cause, words", [(errno.EIO, "dmesg"), (errno.ETIMEDOUT, "timed out"), (errno.ESHUTDOWN, "unplugged")]
)
def test_a_failed_write_is_named_and_a_rerun_loses_nothing(cause, words):
    board = Board(FAIL_AT=3, FAIL_ERRNO=cause)
    new, writing = board.prepare(4 * KIB + 100, 5 * KIB)
    complaint = board.norkit(*writing, status=2).stderr
    assert words in complaint and "/dev/spidev0.0" in complaint
    assert board.flash not in (OLD, new)
    board.settings["SPI_FAIL_AT"] = 0
    board.norkit(*writing)
    assert board.flash == new


@pytest.mark.parametrize(
    "settings, parameters, words",
    [
        (dict(ERRNO=errno.EACCES), "", "run as root"),
        (dict(ERRNO=errno.ENXIO), "", "turn SPI on"),
        (dict(REFUSE=3), "", "8-bit words"),
        (dict(REFUSE=4), "", "another spispeed="),
        (dict(REFUSE=5), "", "mode 0"),
        ({}, "spispeed=1", "higher spispeed="),
        ({}, "spispeed=fast", "spispeed"),
        ({}, "iomode=octal", "quad"),
        ({}, "bufsiz=1", "bufsiz"),
    ],
    ids=str,
)
def test_a_refusal_says_what_to_do(settings, parameters, words):
    assert words in Board(**settings).refuse_update(0, 4 * KIB, parameters=parameters)


def test_the_device_must_be_named_and_be_a_spidev():
    board = Board()
    norkit = staged_build() / "cli" / "norkit"
    Path("plain").write_text("kept")
    for spec, words in [
        ("linux_spi", "name the device"),
        ("linux_spi:dev=/dev/spidev9.9", "--list-programmers"),
        ("linux_spi:dev=plain", "not a spidev device"),
    ]:
        assert words in board.run(norkit, "-p", spec, "-E", status=1).stderr
    assert Path("plain").read_text() == "kept"


OPEN_TWICE = """
import ctypes
norkit, context, programmer = ctypes.CDLL("libnorkit.so.0"), ctypes.c_void_p(), ctypes.c_void_p()
norkit.norkit_context_new(ctypes.byref(context))
for _ in range(2):
    print(norkit.norkit_programmer_open(context, b"linux_spi:dev=/dev/spidev0.0", ctypes.byref(programmer)))
"""


@pytest.mark.unsanitized
def test_a_second_user_is_turned_away():
    ok, in_use = "0", "11"
    assert Board().run(sys.executable, "-c", OPEN_TWICE).stdout.split() == [ok, in_use]


def test_devices_are_listed_without_being_opened():
    board = Board()
    for name in "spidev10.0", "spidev2.1":
        board.put(f"/sys/class/spidev/{name}/dev", "153:0")
    # The plugins, which would look for devices of their own, are not beside this copy of the library.
    Path("lib").mkdir()
    Path("lib/libnorkit.so.0").write_bytes((staged_build() / "lib" / "libnorkit.so.0").read_bytes())
    env = {"LD_LIBRARY_PATH": Path("lib").resolve()}
    listing = board.run(staged_build() / "cli" / "norkit", "--list-programmers", env=env).stdout
    assert 0 < listing.index("dev=/dev/spidev2.1") < listing.index("dev=/dev/spidev10.0")
    assert "SPI bus 2, chip select 1" in listing and "mode" not in board.report
