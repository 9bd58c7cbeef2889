/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The chip definitions of a context. */
#ifndef NK_LIB_DB_DATABASE_H
#define NK_LIB_DB_DATABASE_H

#include "lib/db/definition.h"
#include "lib/formats/text.h"

#define NK_DEFINITION_FILE_MAX 0x100000
#define NK_DEFINITION_COMMENT_MAX 4096

struct nk_chip_database {
	struct nk_pool *pool; /* Holds every definition, also replaced ones: a flash may point into them. */
	struct nk_definition *newest;
	struct nk_definition *newest_family;
	unsigned latest_source;
	uint64_t parsed_files, listed_files; /* A bit for each of nk_built_in_files[]. */

	const struct nk_definition **listed; /* The chips in force, by vendor and name. */
	size_t count;
};

/* The context's database, loading the built-in files on first use. */
int nk_chip_database(struct norkit_context *context, struct nk_chip_database **database);

int nk_load_built_in(struct norkit_context *context, const char *mention);

/* Add a user's definitions: all of them or none. */
int nk_chips_add(struct norkit_context *context, struct nk_text *text);

/* Put the sections of @text in front of the database's chains. After a failure some may be there. */
int nk_parse_definitions(struct nk_chip_database *database, struct nk_text *text);

#endif
