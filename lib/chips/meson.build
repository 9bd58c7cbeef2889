# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'candidates.c',
  'chip.c',
  'crosscheck.c',
  'database.c',
  'definition.c',
  'features.c',
  'layouts.c',
  'merge.c',
  'names.c',
  'parse.c',
  'pool.c',
  'probe.c',
  'short_write.c',
  'supply.c',
  'values.c',
  'words.c',
)
