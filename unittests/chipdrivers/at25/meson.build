# SPDX-License-Identifier: GPL-2.0-or-later
unit_tests += files('test_at25_commands.c', 'test_at25_protection.c')
