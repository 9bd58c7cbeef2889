/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What POSIX cannot do with the process's environment, threads and modules. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/os/module.h"
#include "lib/os/thread.h"
#include "lib/os/user.h"

const char *nk_user_variable(const char *name)
{
	return secure_getenv(name);
}

uint64_t nk_thread_id(void)
{
	return (uint64_t)gettid();
}

struct nk_module *nk_module_open(const char *path, const char **reason)
{
	/* Never unmapped: libusb and its like leave threads and exit handlers behind. */
	struct nk_module *module = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
	if (!module)
		*reason = dlerror();
	return module;
}

bool nk_module_path(const void *address, char path[NK_PATH_MAX])
{
	Dl_info module;
	return dladdr(address, &module) && snprintf(path, NK_PATH_MAX, "%s", module.dli_fname) < NK_PATH_MAX;
}
