/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Getting the layout, and the regions that the command line names. */
#ifndef NORKIT_CLI_REGIONS_H
#define NORKIT_CLI_REGIONS_H

#include "cli/job.h"

/* Each does nothing unless the layout comes from there. The first needs no programmer. */
int load_layout_file(struct job *job);
int load_chip_layout(struct job *job);

/* The range of an include, which was checked when the layout was loaded. */
struct norkit_range include_range(const struct job *job, const struct include *include);

/* For --fmap-verify: refuse an image whose FMAP is not the chip's. */
int check_same_fmap(struct job *job);

#endif
