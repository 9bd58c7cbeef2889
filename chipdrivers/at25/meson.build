# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'at25.c',
  'family.c',
  'sectors.c',
  'write.c',
)
