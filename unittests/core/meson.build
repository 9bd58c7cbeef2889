# SPDX-License-Identifier: GPL-2.0-or-later
unit_tests += files('test_family.c', 'test_flags.c', 'test_format.c', 'test_ranges.c', 'test_wait.c')
