/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A section of a definition file, and the keys that fill it in. */
#ifndef NK_LIB_DB_DEFINITION_H
#define NK_LIB_DB_DEFINITION_H

#include <stdio.h>

#include "lib/core/chip.h"
#include "lib/db/pool.h"

#define NK_DEFINITION_FORMAT 1

/* Layouts as they are written: a run with a count of 0 fills what the others leave of the chip. */
struct nk_eraser_list {
	struct nk_eraser items[NK_ERASERS_MAX];
	uint8_t count;
};

struct nk_erase_times {
	struct nk_erase_time {
		uint32_t size;
		struct nk_timing time;
	} items[NK_ERASERS_MAX];
	uint8_t count;
};

struct nk_feature_changes {
	uint64_t added;
	uint64_t dropped;
};

struct nk_definition {
	struct norkit_chip chip;

	/* What depends on the size is kept as written, for the sections that build on this one. */
	const struct nk_eraser_list *erasers;
	const struct nk_erase_times *erase_times;
	struct nk_blocks sectors;
	struct nk_feature_changes features;

	uint64_t given; /* A bit for each of nk_keys[] that is set, here or by inheritance. */
	bool is_family;
	unsigned source; /* 0 for built-in, then rising with each file. */
	struct nk_definition *older;
};

struct nk_scanner;
struct nk_printer;

struct nk_value_type {
	const char *expects; /* Ends the phrase "KEY takes ". */
	bool is_list;	     /* The key may be repeated to go on. */
	bool (*scan)(struct nk_scanner *scanner, void *field);
	void (*print)(struct nk_printer *printer, const void *field);
};

struct nk_key {
	const char *name;
	const struct nk_value_type *type;
	size_t offset, size; /* In struct nk_definition. */
	bool not_inherited;
};

/* Ends with a NULL name. */
extern const struct nk_key nk_keys[];

void nk_definition_init(struct nk_definition *definition);

/* Take over all that @base sets. */
void nk_definition_inherit(struct nk_definition *definition, const struct nk_definition *base);

/* Fit layouts and times to the size. Returns NULL, or why the definition cannot be used. */
const char *nk_definition_finish(struct nk_definition *definition);

/* Give generous times to the operations of @chip that have none. */
void nk_chip_default_times(struct norkit_chip *chip);

#endif
