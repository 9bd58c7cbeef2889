# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files(
  'chip_layout.c',
  'descriptor.c',
  'dump.c',
  'fields.c',
  'file.c',
  'fmap.c',
  'folder.c',
  'ihex.c',
  'image.c',
  'layout.c',
  'layout_file.c',
  'misfit.c',
  'records.c',
  'srec.c',
  'text.c',
)
