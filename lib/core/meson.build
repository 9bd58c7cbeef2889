# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'bus.c',
  'clock.c',
  'context.c',
  'family.c',
  'flash.c',
  'geometry.c',
  'notes.c',
  'pacing.c',
  'ranges.c',
  'wait.c',
)
