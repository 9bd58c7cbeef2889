# SPDX-License-Identifier: GPL-2.0-or-later
executable('data_logger', 'data_logger.c', 'logger/log.c', dependencies: norkit_dep)
executable('write_read', 'write_read.c', dependencies: norkit_dep)
