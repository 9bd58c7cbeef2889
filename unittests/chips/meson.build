# SPDX-License-Identifier: GPL-2.0-or-later
unit_tests += files(
  'test_chip_database.c',
  'test_chip_faults.c',
  'test_chip_first_contact.c',
  'test_chip_format.c',
  'test_chip_probe.c',
  'test_chip_sfdp.c',
)
fuzz_targets += files('fuzz_chip_definitions.c', 'fuzz_sfdp.c')
