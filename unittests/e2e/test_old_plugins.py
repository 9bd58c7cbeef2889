# SPDX-License-Identifier: GPL-2.0-or-later
"""Back ends that were written for 0.1.0, built against its headers and against today's."""

import re
from pathlib import Path

import pytest
from tools import KIB, LIBRARY, SOURCE, norkit, random_bytes, run, write_file

PLUGINS = SOURCE / "unittests" / "plugins"
RELEASED = PLUGINS / "0.1.0"
TODAY = SOURCE / "include"
OLD = random_bytes(256 * KIB, 1)
NEW = random_bytes(256 * KIB, 2)


@pytest.fixture(scope="module", params=[RELEASED, TODAY], ids=["released", "recompiled"])
def plugins(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugins")
    for name in ("old_spi", "old_opaque"):
        source, plugin = PLUGINS / f"{name}.c", folder / f"{name}.so"
        run("cc", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-I", request.param, source, LIBRARY, "-o", plugin)
    return folder


@pytest.fixture
def chip(plugins, monkeypatch):
    monkeypatch.setenv("NORKIT_PLUGIN_PATH", str(plugins))
    return write_file("chip.bin", OLD)


def changed_at(*addresses):
    data = bytearray(OLD)
    for address in addresses:
        data[address] ^= 0xff
    return write_file("new.bin", data)


@pytest.mark.parametrize("spec", ["old_spi:max_in=100", "old_opaque"])
def test_a_whole_chip_is_written_read_and_erased(chip, spec):
    result = norkit("-p", spec, "-w", write_file("new.bin", NEW))
    assert chip.read_bytes() == NEW
    assert spec == "old_opaque" or "used batches and both fast paths" in result.stdout
    norkit("-p", spec, "-r", "back.bin")
    assert Path("back.bin").read_bytes() == NEW
    norkit("-p", spec, "-E")
    assert chip.read_bytes() == b"\xff" * len(OLD)


def test_the_spi_plugin_sees_each_range_that_changes(chip):
    new = changed_at(0x1001, 0x20005, 0x3ffff)
    output = norkit("-p", "old_spi", "-w", new).stdout
    assert re.findall(r"changing (\S+)", output) == ["0x1000+0x1000", "0x20000+0x1000", "0x3f000+0x1000"]
    assert chip.read_bytes() == new.read_bytes()


def test_the_opaque_plugin_keeps_its_name_lock_and_protection(chip):
    assert "Old opaque chip" in norkit("-p", "old_opaque", "--flash-name").stdout
    assert "start=0x00030000 length=0x00010000" in norkit("-p", "old_opaque", "--wp-status").stdout
    refusal = norkit("-p", "old_opaque:lock=yes", "-w", changed_at(5), status=None)
    assert refusal.returncode and "a jumper" in refusal.stderr and chip.read_bytes() == OLD
    new = changed_at(0x4000, 0x3ffff)
    norkit("-p", "old_opaque:lock=yes", "-w", new)
    assert chip.read_bytes() == new.read_bytes()


def members(headers, name):
    text = "".join((headers / "norkit" / header).read_text() for header in ("context.h", "programmer.h"))
    body = re.search(rf"^struct {name} \{{(.*?)^\}};", re.sub(r"/\*.*?\*/", "", text, flags=re.S), re.M | re.S)[1]
    return body.split()


# This also catches a new member in the padding, which moves nothing but which an old plugin would ignore.
@pytest.mark.parametrize("name", ["norkit_spi_op", "norkit_range", "norkit_parameter", "norkit_hidden_chip"])
def test_a_frozen_structure_is_as_released(name):
    assert members(TODAY, name) == members(RELEASED, name)


@pytest.mark.parametrize("name", ["norkit_backend", "norkit_limits", "norkit_pending_write"])
def test_a_growing_structure_begins_as_released(name):
    released = members(RELEASED, name)
    assert members(TODAY, name)[:len(released)] == released
