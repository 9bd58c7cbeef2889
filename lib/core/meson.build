# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'bus.c',
  'context.c',
  'flash.c',
  'geometry.c',
  'pacing.c',
  'ranges.c',
  'wait.c',
)
