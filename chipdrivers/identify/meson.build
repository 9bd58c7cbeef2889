# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'clock.c',
  'contact.c',
  'id.c',
  'notes.c',
  'reset.c',
  'sfdp_basic.c',
  'sfdp_erase.c',
  'sfdp_read.c',
)
