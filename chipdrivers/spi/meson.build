# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'atmel_common.c',
  'atmel_sectors.c',
  'clock.c',
  'commands.c',
  'contact.c',
  'id.c',
  'notes.c',
  'reset.c',
  'sfdp_basic.c',
  'sfdp_erase.c',
  'sfdp_read.c',
)
