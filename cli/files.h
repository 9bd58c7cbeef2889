/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The files that a command line names, checked before the chip is touched. */
#ifndef NORKIT_CLI_FILES_H
#define NORKIT_CLI_FILES_H

#include "cli/request.h"

/* Inputs must be readable and outputs writable, and no output may be another of the files. */
int check_files(struct request *request);

/* Whether saving to @path would replace a file that the command line names, or where its messages go. */
bool is_file_of_command(const struct request *request, const char *path);

/* Whether a dump is to go to standard output, which then has no room for messages. */
bool saves_to_stdout(const struct request *request);

#endif
