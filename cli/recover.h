/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What other operations say about recovery files. */
#ifndef NORKIT_CLI_RECOVER_H
#define NORKIT_CLI_RECOVER_H

#include "cli/job.h"

/* After a failed write, give the commands that settle the recovery files in its report. */
void advise_on_recovery(struct job *job, int error);

/* Before a read or a verify, warn of interrupted writes to such a chip. */
void mention_recovery_files(struct job *job);

/* After the chip's FMAP or descriptor could not be read, offer to finish the writes that may be to blame. */
void advise_on_lost_map(struct job *job);

#endif
