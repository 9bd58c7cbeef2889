# SPDX-License-Identifier: GPL-2.0-or-later
"""The library's guards, as callers of C and Python meet them."""

import norkit
import pytest
from command import NEW, OLD, SIZE, dummy_spec, mixed, with_descriptor, with_fmap
from tools import write_file

pytestmark = pytest.mark.unsanitized


@pytest.fixture
def flash():
    with norkit.open(dummy_spec()) as opened:
        yield opened


def two_regions(flash):
    return norkit.Layout(flash.context).add("low", 0, 0x1000).add("boot", 0x70000, 0x10000)


@pytest.mark.parametrize("names, error", [
    ((), norkit.ArgumentError), (("boot",), norkit.RangeError), (("low", "boot"), norkit.RangeError),
])
def test_data_must_reach_each_included_region(flash, names, error):
    layout, image = two_regions(flash).include(*names), norkit.Image(flash)
    image.put(NEW[:16])
    for operation in flash.write, flash.verify:
        for data in image, NEW[:16]:
            with pytest.raises(error, match="boot" if names else "no region"):
                operation(data, layout=layout, force=True)
    assert flash.read() == OLD


def test_a_range_must_meet_an_included_region(flash):
    layout = two_regions(flash)
    for operation in flash.read, flash.erase:
        with pytest.raises(norkit.ArgumentError, match="no region"):
            operation(layout=layout)
        with pytest.raises(norkit.RangeError, match="boot"):
            operation(0, 16, layout=two_regions(flash).include("boot"))
    flash.erase(0, 16, layout=layout.include("low", "boot"))
    assert flash.read(0, 32, layout=layout) == b"\xff" * 16 + OLD[16:32]


def test_an_empty_image_is_an_error_but_an_empty_range_is_not(flash):
    for operation in flash.write, flash.verify, flash.check_image:
        with pytest.raises(norkit.ArgumentError, match="empty"):
            operation(norkit.Image(flash))
    for layout in None, two_regions(flash).include("boot"):
        flash.write(b"", layout=layout)
        flash.verify(b"", layout=layout)
        flash.erase(0, 0, layout=layout)
        assert flash.read(0, 0, layout=layout) == b""


def test_a_regions_file_is_not_padded_as_the_chips(flash):
    layout, image = two_regions(flash).include("boot"), norkit.Image(flash)
    path = write_file("boot.bin", NEW[0x70000:])
    with pytest.raises(norkit.SizeError):
        image.load(path)
    assert image.misfit == norkit.Misfit.SHORT
    image.load(path, fit=norkit.Fit.PAD)
    for operation in flash.write, flash.verify, flash.check_image:
        with pytest.raises(norkit.SizeError, match='size of the region "boot"'):
            operation(image, layout=layout)
    image.clear(*layout["boot"])
    image.load(path, *layout["boot"])
    flash.write(image, layout=layout)
    assert flash.read() == mixed(OLD, NEW, (0x70000, SIZE))


@pytest.mark.parametrize("with_map, read_map", [
    (lambda data, start: with_descriptor(data, {1: (start, SIZE)}), norkit.Layout.from_chip_descriptor),
    (lambda data, start: with_fmap(data, {"bios": (start, SIZE)}), norkit.Layout.from_chip_fmap),
], ids=["descriptor", "fmap"])
def test_a_layout_from_the_chip_refuses_data_that_moves_it(with_map, read_map):
    old, moved = with_map(OLD, 0x40000), with_map(NEW, 0x20000)
    with norkit.open(dummy_spec(old)) as flash:
        layout, image = read_map(flash).include("bios"), norkit.Image(flash)
        image.put(moved)
        for data in moved, image:
            with pytest.raises(norkit.RefusedError, match='moves the region "bios"'):
                flash.write(data, layout=layout)
        assert flash.read() == old

        flash.write(moved, layout=read_map(flash).add("mine", 0x9000, 16).include("mine"))
        flash.write(moved, layout=layout, force=True)
        assert flash.read() == mixed(old, moved, (0x9000, 0x9010), (0x40000, SIZE))


def test_skipping_everything_is_no_success():
    with norkit.open(dummy_spec(chip="W25X40", spi_status="0x9c", hwwp="yes")) as flash:
        with pytest.raises(norkit.ProtectedError, match="nothing to do"):
            flash.write(NEW, skip_unwritable=True)
        with pytest.raises(norkit.ProtectedError, match="nothing to do"):
            flash.erase(skip_unwritable=True)


def test_file_names_are_known_beforehand(flash):
    assert norkit.Layout(flash.context).add("../x", 0, 1).add("_._x", 1, 1).file_names == ["_._x", "_._x (2)"]
