# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'bus.c',
  'clock.c',
  'context.c',
  'family.c',
  'flash.c',
  'geometry.c',
  'notes.c',
  'otp.c',
  'pacing.c',
  'power.c',
  'protection.c',
  'protection_change.c',
  'ranges.c',
  'ranges_heap.c',
  'wait.c',
)
