# SPDX-License-Identifier: GPL-2.0-or-later
unit_tests += files(
  'test_at45_commands.c',
  'test_at45_protection.c',
  'test_dataflash_refresh.c',
  'test_dataflash_storage.c',
)
