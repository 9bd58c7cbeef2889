# SPDX-License-Identifier: GPL-2.0-or-later
unit_tests += files('test_os.c')
