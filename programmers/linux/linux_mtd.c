/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The linux_mtd programmer. */
#include <inttypes.h>
#include <stdio.h>

#include "programmers/linux/mtd.h"

static int open_programmer(struct norkit_programmer *programmer, void **state)
{
	unsigned number = 0;
	bool ignores_read_errors = false;
	int err = nk_mtd_parameter(programmer, &number);
	if (!err)
		err = norkit_programmer_parameter_flag(programmer, "ignore_read_errors", &ignores_read_errors);
	struct nk_mtd_facts facts;
	if (!err)
		err = nk_mtd_open(programmer, number, &facts, state);
	if (err)
		return err;
	err = nk_mtd_offer(*state, facts.size);
	if (!err && facts.flash_size > facts.size)
		norkit_programmer_log(programmer, NORKIT_LOG_WARNING,
				      "Warning: the device has %" PRIu64
				      " kB, but its flash descriptor describes %" PRIu64
				      " kB. A dump of it is not the whole firmware.",
				      facts.size / 1024, facts.flash_size / 1024);
	if (!err && ignores_read_errors)
		err = nk_mtd_ignore_read_errors(*state);
	if (err)
		nk_mtd_close(*state);
	return err;
}

static int list_devices(struct norkit_context *context, norkit_device_callback callback, void *user)
{
	(void)context;
	for (unsigned number = 0; number < NK_MTD_SEARCHED; number++) {
		struct nk_mtd_label label;
		if (!nk_mtd_label(number, &label))
			continue;
		char description[sizeof(label) + 8];
		char parameters[16];
		snprintf(description, sizeof(description), "%s (%s)", label.name, label.type);
		snprintf(parameters, sizeof(parameters), "dev=%u", number);
		callback(user, description, parameters);
	}
	return NORKIT_OK;
}

static const struct norkit_parameter parameters[] = {
	{ "dev", "the N of /dev/mtdN, or that path; default 0" },
	{ "ignore_read_errors", "yes gives 0xFF for what the driver refuses to read, and never writes there" },
	{ NULL, NULL },
};

NORKIT_BACKEND(linux_mtd) = {
	.version = NORKIT_BACKEND_VERSION,
	.name = "linux_mtd",
	.description = "Flash that a Linux MTD driver offers",
	.parameters = parameters,
	.open = open_programmer,
	.close = nk_mtd_close,
	.list_devices = list_devices,
};
