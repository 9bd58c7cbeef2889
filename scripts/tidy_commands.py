# SPDX-License-Identifier: GPL-2.0-or-later
"""Print the build's compile commands with one for each file, since clang-tidy would run them all."""

import json
from pathlib import Path

FIRMWARE_SOURCE = "../lib/embedded/array.c"

commands: dict[str, dict[str, str]] = {}
for entry in json.loads(Path("build/compile_commands.json").read_text()):
    commands.setdefault(entry["file"], entry)

# The firmware example is built elsewhere, so it borrows a firmware's flags and configuration.
firmware = commands[FIRMWARE_SOURCE]
for path in Path("examples/firmware").glob("*.c"):
    name = f"../{path}"
    commands[name] = {**firmware, "file": name, "command": firmware["command"].replace(FIRMWARE_SOURCE, name)}
print(json.dumps(list(commands.values())))
