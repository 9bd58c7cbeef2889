# SPDX-License-Identifier: GPL-2.0-or-later
library_sources += files('contact.c', 'id.c', 'notes.c', 'sfdp_basic.c', 'sfdp_erase.c', 'sfdp_read.c')
