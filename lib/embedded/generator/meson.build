# SPDX-License-Identifier: GPL-2.0-or-later

# It is not installed: what it writes suits only the sources beside it.
embed = executable('embed', 'main.c', 'print.c', dependencies: norkit_internal_dep)
