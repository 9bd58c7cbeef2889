/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How the system spells paths. Every system takes '/' between a folder and a name. */
#ifndef NK_LIB_OS_PATH_H
#define NK_LIB_OS_PATH_H

#include "lib/os/os.h"

/* What stands between the paths of a list in the environment. */
extern const char nk_path_list_separator[];

/* The part of @path after its folder. */
const char *nk_path_name(const char *path);

/* The folder that @path is in, which is "." for a bare name. */
void nk_path_folder(const char *path, char folder[NK_PATH_MAX]);

/* One name for a file however @path spells it, even before the file exists. Its folder must exist. */
int nk_path_resolve(const char *path, char resolved[NK_PATH_MAX]);

#endif
