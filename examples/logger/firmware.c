/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The data logger in a firmware. Compile it with log.c and the files of lib/embedded/files.txt, after:
 *
 *     scripts/embed --with refresh AT45DB041B AT45DB321D >norkit_config.h
 */
#include <norkit/embedded.h>

#include "log.h"

int log_on_port(const struct norkit_port *port, uint32_t samples, struct log_summary *summary)
{
	static struct norkit_embedded storage;
	struct norkit_flash *flash;
	int err = norkit_embedded_probe(&storage, port, NULL, 0, &flash);
	return err ? err : log_readings(flash, samples, summary);
}
