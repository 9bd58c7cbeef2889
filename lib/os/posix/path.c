/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/os/posix/posix.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/os/path.h"

const char nk_path_list_separator[] = ":";

const char *nk_path_name(const char *path)
{
	const char *slash = strrchr(path, '/');
	return slash ? slash + 1 : path;
}

void nk_path_folder(const char *path, char folder[NK_PATH_MAX])
{
	int length = (int)(nk_path_name(path) - path);
	if (length > 1)
		length--; /* Only the root keeps its slash. */
	if (length)
		snprintf(folder, NK_PATH_MAX, "%.*s", length, path);
	else
		snprintf(folder, NK_PATH_MAX, ".");
}

/* The real path of @existing, with @name in it unless that is NULL. */
static int resolve(const char *existing, const char *name, char resolved[NK_PATH_MAX])
{
	char *real = realpath(existing, NULL);
	if (!real)
		return errno;
	int length;
	if (name)
		length = snprintf(resolved, NK_PATH_MAX, "%s/%s", strcmp(real, "/") == 0 ? "" : real, name);
	else
		length = snprintf(resolved, NK_PATH_MAX, "%s", real);
	free(real);
	return length < NK_PATH_MAX ? 0 : ENAMETOOLONG;
}

int nk_path_resolve(const char *path, char resolved[NK_PATH_MAX])
{
	int cause = resolve(path, NULL, resolved);
	if (cause != ENOENT || !*path)
		return cause;
	char copy[NK_PATH_MAX];
	snprintf(copy, sizeof(copy), "%s", path);
	return resolve(dirname(copy), nk_path_name(path), resolved);
}
