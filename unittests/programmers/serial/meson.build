# SPDX-License-Identifier: GPL-2.0-or-later
if get_option('serprog').allowed()
  fuzz_targets += files('fuzz_serprog_client.c')
endif
