/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A section of a definition file, and the keys that fill it in. */
#ifndef NK_LIB_DB_DEFINITION_H
#define NK_LIB_DB_DEFINITION_H

#include "lib/core/family.h"
#include "lib/core/keys.h"
#include "lib/core/times.h"
#include "lib/db/pool.h"

#define NK_DEFINITION_FORMAT 1

/* Layouts as they are written: a run with a count of 0 fills what the others leave of the chip. */
struct nk_eraser_list {
	struct nk_eraser items[NK_ERASERS_MAX];
	uint8_t count;
};

struct nk_erase_times {
	struct nk_erase_time items[NK_ERASERS_MAX];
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

	const struct nk_definition_format *format;
	uint64_t given;	 /* A bit for each key that is set, here or by inheritance. */
	bool is_family;	 /* A [family NAME] section: keys to build on, which is not a struct nk_family. */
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

/* The keys that every family has. Ends with a NULL name. */
extern const struct nk_key nk_common_keys[];

/* The common key or the key of the definition's format that has @name, or NULL. */
const struct nk_key *nk_find_key(const struct nk_definition *definition, const char *name, uint64_t *bit);

/* Where the value of @key is kept as it was written. */
void *nk_key_field(struct nk_definition *definition, const struct nk_key *key);

/* The defaults, for a chip of @family. */
void nk_definition_init(struct nk_definition *definition, const struct nk_family *family);

/* Go on with the keys of @format. False if keys of another format have been given. */
bool nk_definition_use_format(struct nk_definition *definition, const struct nk_definition_format *format);

/* Take over all that @base sets. False if the two have keys of different formats. */
bool nk_definition_inherit(struct nk_definition *definition, const struct nk_definition *base);

/* Fit layouts and times to the size. Returns NULL, or why the definition cannot be used. It must have its family. */
const char *nk_definition_finish(struct nk_definition *definition);

#endif
