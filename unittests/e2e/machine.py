# SPDX-License-Identifier: GPL-2.0-or-later
"""A machine whose kernel is modelled; see unittests/models/kernel/kernel.h.

Programs run on it without privileges, so that a call that the model misses cannot reach a real device.
Import the `workplace` fixture wherever a Machine is made.
"""

import atexit
import functools
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from models import run_on_model
from tools import BUILD, FLASHROM, KIB, MIB, NORKIT, random_bytes

NOBODY = 65534
CHIPS = {512 * KIB: "W25X40", MIB: "W25X80", 2 * MIB: "W25X16", 4 * MIB: "W25Q32FV"}
CHIPS.update({16 * MIB: "W25Q128.V", 32 * MIB: "W25Q256JV_Q"})
# flashrom polls a busy chip every 10 microseconds, and on a board each poll is many traps.
QUICK = ",timing=1"
MTD_TYPES = {"ram": 1, "nor": 3, "nand": 4}


def open_folder():
    folder = Path(tempfile.mkdtemp(prefix="norkit-"))
    folder.chmod(0o777)
    return folder


@pytest.fixture(autouse=True)
def workplace(scratch_home, monkeypatch):
    """Work in a folder that an unprivileged user can reach, as pytest's own is not."""
    folder = open_folder()
    monkeypatch.chdir(folder)
    monkeypatch.setenv("XDG_STATE_HOME", str(folder / "state"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(folder / "config"))
    umask = os.umask(0)
    yield folder
    os.umask(umask)
    shutil.rmtree(folder)


@functools.cache
def staged_build():
    """A copy of the command, the library, its plugins and the models that any user can run."""
    stage = open_folder()
    stage.chmod(0o755)
    atexit.register(shutil.rmtree, stage)
    for pattern in ["cli/norkit", "lib/libnorkit.so.0", "lib/norkit/programmers/*.so", "unittests/models/*/*.so"]:
        for path in BUILD.glob(pattern):
            copy = stage / path.relative_to(BUILD)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
    for path in stage.rglob("*"):
        path.chmod(0o755)
    return stage


class Machine:
    """Flash chips with these `contents` behind a modelled kernel.

    `part` and `chip` replace the usual part and add parameters of `dummy`. `settings` are the model's, without
    NORKIT_MODEL_ in front.
    """

    module = "kernel/kernel_model.so"
    programmer = "linux_mtd"
    proven = set()

    def __init__(self, *contents, part=None, chip="", **settings):
        if not (BUILD / "unittests" / "models" / self.module).is_file():
            pytest.skip(f"{self.module} is not part of this build")
        self.root = Path("root").resolve()
        self.settings = {"ROOT": self.root, **settings}
        self.report = {}
        self.images = [Path(f"chip{index}.bin").resolve() for index in range(len(contents))]
        self.chips = []
        for data, path in zip(contents, self.images):
            self.chips.append(f"emulate={part or CHIPS[len(data)]},image={path}{chip}")
            path.write_bytes(data)

    @property
    def flash(self):
        """What the chips hold now."""
        return b"".join(path.read_bytes() for path in self.images)

    def put(self, path, data):
        """Make a file of the machine's /dev or /sys."""
        target = self.root / path.lstrip("/")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(data if isinstance(data, bytes) else f"{data}\n".encode())

    def add_mtd(self, number=0, name="spi0.0", kind="nor", flags=0xC00, erasesize=4 * KIB, **settings):
        """Offer the first chip as /dev/mtdN."""
        size = self.images[0].stat().st_size
        facts = dict(name=name, type=kind, flags=hex(flags), size=size, erasesize=erasesize, numeraseregions=0)
        for key, value in facts.items():
            self.put(f"/sys/class/mtd/mtd{number}/{key}", value)
        self.put(f"/dev/mtd{number}", b"")
        settings.update(TYPE=MTD_TYPES[kind], FLAGS=flags, ERASESIZE=erasesize)
        self.settings.update({f"MTD_{key}": value for key, value in settings.items()})
        return self

    def run(self, *command, env=None, **options):
        """Run any program on the machine, and keep the model's report."""
        stage = staged_build()
        env = {
            "LD_PRELOAD": stage / "unittests" / "models" / self.module,
            "LD_LIBRARY_PATH": stage / "lib",
            **{f"NORKIT_MODEL_{key}": value for key, value in self.settings.items()},
            **(env or {}),
        }
        user = dict(user=NOBODY, group=NOBODY, extra_groups=[]) if os.geteuid() == 0 else {}
        if self.module not in self.proven:
            # Only a model that has loaded leaves a report, and this command touches no device.
            run_on_model(self.module, self.chips, stage / NORKIT.relative_to(BUILD), "--version", env=env, **user)
            self.proven.add(self.module)
        result, self.report = run_on_model(self.module, self.chips, *command, env=env, **user, **options)
        return result

    def spec(self, parameters):
        return self.programmer + (f":{parameters}" if parameters else "")

    def norkit(self, *arguments, parameters="", **options):
        return self.run(staged_build() / NORKIT.relative_to(BUILD), *arguments, "-p", self.spec(parameters), **options)

    def flashrom(self, *arguments, parameters="", **options):
        return self.run(FLASHROM, "-p", self.spec(parameters), *arguments, **options)

    def prepare(self, start, length):
        """Make new.bin, the flash with other bytes in a range, and return it with the options that write just that."""
        old = self.flash
        new = old[:start] + random_bytes(length, old[start:start + length]) + old[start + length:]
        Path("new.bin").write_bytes(new)
        Path("part.layout").write_text(f"{start:08x}:{start + length - 1:08x} part\n")
        return new, ["-l", "part.layout", "-i", "part", "-N", "-w", "new.bin"]

    def update(self, start, length, *arguments, tool="norkit", **options):
        """Write a range with either tool, and check that exactly it has changed."""
        new, writing = self.prepare(start, length)
        result = getattr(self, tool)(*writing, *arguments, **options)
        assert "VERIFIED" in result.stdout
        assert self.flash == new
        return result

    def refuse(self, *arguments, **options):
        """Run norkit, which must fail without changing a byte, and return its complaint."""
        old = self.flash
        result = self.norkit(*arguments, status=None, **options)
        assert result.returncode in (1, 2), result.stdout + result.stderr
        assert self.flash == old
        assert not self.report.get("erases") and not self.report.get("programs")
        return result.stderr

    def refuse_update(self, start, length, **options):
        return self.refuse(*self.prepare(start, length)[1], **options)

    def read(self, *arguments, **options):
        self.norkit("-r", "read.bin", *arguments, **options)
        return Path("read.bin").read_bytes()
