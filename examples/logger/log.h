/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A data logger on AT45DB DataFlash, for a host and for a firmware alike. */
#ifndef LOG_H
#define LOG_H

#include <norkit/context.h>

struct log_summary {
	uint32_t readings;
	uint32_t pages;
	uint64_t sum;
};

/* Append @samples readings, and then sum up the whole log. Returns NORKIT_OK or one of norkit's errors. */
int log_readings(struct norkit_flash *flash, uint32_t samples, struct log_summary *summary);

/* firmware.c: the same for the chip on @port. */
struct norkit_port;
int log_on_port(const struct norkit_port *port, uint32_t samples, struct log_summary *summary);

#endif
