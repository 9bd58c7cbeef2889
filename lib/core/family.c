/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/core/family.h"

#include <string.h>

#include "lib/core/scheme.h"

const struct nk_family *nk_find_family(const struct nk_family *const *families, const char *name)
{
	for (; name && *families; families++)
		if (strcmp((*families)->name, name) == 0)
			return *families;
	return NULL;
}

const struct nk_protection_scheme *nk_find_scheme(const struct nk_family *family, const char *name)
{
	for (size_t i = 0; name && family->schemes && family->schemes[i]; i++)
		if (strcmp(family->schemes[i]->name, name) == 0)
			return family->schemes[i];
	return NULL;
}

const struct nk_family *nk_find_scheme_owner(const struct nk_family *const *families, const char *name)
{
	for (; *families; families++)
		if (nk_find_scheme(*families, name))
			return *families;
	return NULL;
}
