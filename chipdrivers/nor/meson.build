# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'address.c',
  'array.c',
  'block_locks.c',
  'bp.c',
  'bp_ranges.c',
  'busy.c',
  'commands.c',
  'driver.c',
  'fields.c',
  'lock_map.c',
  'mode.c',
  'otp.c',
  'program.c',
  'registers.c',
  'sst26.c',
  'suspend.c',
)
