# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'at45.c',
  'commands.c',
  'family.c',
  'guards.c',
  'pages.c',
  'pin.c',
  'protection.c',
  'refresh.c',
  'stream.c',
  'write.c',
)
