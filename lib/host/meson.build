# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'backends.c',
  'buses.c',
  'chip_layout.c',
  'dump.c',
  'gang.c',
  'guards.c',
  'parameters.c',
  'programmer.c',
  'recovery_folder.c',
  'shortcuts.c',
  'spool.c',
  'write.c',
  'serve/read_only.c',
  'serve/server.c',
  'serve/session.c',
  'serve/stream.c',
)
