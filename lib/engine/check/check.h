/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parts of a check. Each adds findings, and returns an error only if it could not go on. */
#ifndef NK_LIB_ENGINE_CHECK_CHECK_H
#define NK_LIB_ENGINE_CHECK_CHECK_H

#include <norkit/check.h>

#include "lib/core/flash.h"
#include "lib/core/search.h"

struct nk_finding {
	const char *topic;
	enum norkit_grade grade;
	char text[NK_MESSAGE_MAX];
};

struct norkit_check {
	struct nk_finding *findings;
	size_t count;
	bool is_incomplete; /* Memory ran out. */
	uint32_t clock_hz;
};

/* As norkit_check_run(). */
int nk_check_run(struct norkit_programmer *programmer, const struct nk_catalog *catalog, const char *name, bool force,
		 struct norkit_check **check);

void nk_add_finding(struct norkit_check *check, const char *topic, enum norkit_grade grade, const char *format, ...)
	NORKIT_PRINTF(4, 5);

/* link.c: the clock, the ID and the readings. It may leave the clock changed. */
int nk_examine_link(struct norkit_check *check, struct norkit_flash *flash);

/* setup.c */
void nk_examine_programmer(struct norkit_check *check, const struct norkit_programmer *programmer);
void nk_examine_chip(struct norkit_check *check, const struct norkit_flash *flash);
void nk_examine_voltage(struct norkit_check *check, const struct norkit_flash *flash);
int nk_examine_delays(struct norkit_check *check, struct norkit_flash *flash);
int nk_examine_protection(struct norkit_check *check, struct norkit_flash *flash);
int nk_examine_registers(struct norkit_check *check, struct norkit_flash *flash);

#endif
