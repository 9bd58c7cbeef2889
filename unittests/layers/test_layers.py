# SPDX-License-Identifier: GPL-2.0-or-later
"""The layers of docs/architecture.md hold. Both meson and pytest run this."""

import os
import unittest
from pathlib import Path

from layers import check_source, check_symbols, check_tree

ROOT = Path(__file__).resolve().parents[2]
BUILD = (ROOT / os.environ.get("NORKIT_BUILD", "build")).resolve()


class Layers(unittest.TestCase):
    def test_each_folder_uses_only_what_it_may(self):
        report = [f"ERROR: {breach}" for breach in sorted(check_tree(ROOT, BUILD))]
        if report:
            self.fail("\n" + "\n".join(report))

    def test_a_wrong_source_is_noticed(self):
        sources = {"lib/os/file.h", "lib/os/posix/unix.h", "lib/core/bus.h", "lib/engine/recovery/file.h",
                   "chipdrivers/nor/nor.h", "include/norkit/flash.h"}
        for path, text in [
            ("lib/loose.c", ""),
            ("loose.c", ""),
            ("lib/core/a.c", "#include <stdlib.h>"),
            ("lib/core/a.c", '#include "../os/file.h"'),
            ("chipdrivers/nor/a.c", "int n = size * 1.5;"),
            ("chipdrivers/nor/a.h", "double ratio;"),
            ("lib/engine/a.c", '#include "chipdrivers/nor/nor.h"'),
            ("lib/engine/write/a.c", '#include "lib/engine/recovery/file.h"'),
            ("lib/formats/a.c", '#include "lib/os/file.h"'),
            ("lib/host/a.c", "#include <unistd.h>"),
            ("lib/host/a.c", '#include "lib/os/posix/unix.h"'),
            ("lib/os/a.h", "#include <sys/types.h>"),
            ("lib/os/posix/a.c", "#include <norkit/flash.h>"),
            ("cli/a.c", '#include "lib/core/bus.h"'),
            ("programmers/usb/a.c", "#include <norkit/flash.h>"),
            ("programmers/dummy/a.c", '#include "chipdrivers/nor/nor.h"'),
        ]:
            with self.subTest(path=path, text=text):
                self.assertEqual(len(list(check_source(path, text, sources))), 1)

    def test_a_wrong_symbol_is_noticed(self):
        homes = {"norkit_now_us": {"lib/host/clock.c"}, "nk_bus_run": {"lib/core/bus.c"},
                 "norkit_flash_read": {"lib/host/read.c"}}
        exports = {"norkit_now_us": "include/norkit/programmer.h", "norkit_flash_read": "include/norkit/flash.h"}
        for path, symbol in [
            ("lib/core/a.c", "malloc"),
            ("chipdrivers/nor/a.c", "__snprintf_chk"),
            ("lib/engine/a.c", "norkit_now_us"),
            ("lib/db/a.c", "fopen"),
            ("lib/host/a.c", "rename"),
            ("lib/os/posix/a.c", "nk_bus_run"),
            ("lib/compat/a.c", "nk_bus_run"),
            ("programmers/usb/a.c", "norkit_flash_read"),
        ]:
            with self.subTest(path=path, symbol=symbol):
                self.assertEqual(len(list(check_symbols(path, {symbol}, homes, exports))), 1)


if __name__ == "__main__":
    unittest.main()
