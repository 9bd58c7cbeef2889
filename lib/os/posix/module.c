/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/os/posix/posix.h"

#include <dlfcn.h>

#include "lib/os/module.h"

const char nk_module_suffix[] = ".so";

const void *nk_module_symbol(struct nk_module *module, const char *name)
{
	return dlsym(module, name);
}

void nk_module_close(struct nk_module *module)
{
	dlclose(module);
}
