/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The chip definitions of a context. */
#ifndef NK_LIB_DB_DATABASE_H
#define NK_LIB_DB_DATABASE_H

#include "lib/db/definition.h"
#include "lib/formats/text.h"

#define NK_DEFINITION_FILE_MAX 0x100000
#define NK_DEFINITION_COMMENT_MAX 4096

struct nk_chip_database {
	const struct nk_family *const *families; /* The first is the default driver. */
	struct nk_pool *pool; /* Holds every definition, also replaced ones: a flash may point into them. */
	struct nk_definition *newest;
	struct nk_definition *newest_family;
	unsigned latest_source;
	uint64_t parsed_files, listed_files; /* A bit for each built-in file. */

	const struct nk_definition **listed; /* The chips in force, by vendor and name. */
	size_t count;
};

/*
 * Make the context's database if need be. Load the first of @files, which the others build on, and those that have
 * @mention in their text. Each call must give the same @families and @files.
 */
int nk_chips_load_built_in(struct norkit_context *context, const struct nk_family *const *families,
			   const struct nk_built_in_file *files, const char *mention);

/* Add a user's definitions, after all built-in ones: all of them or none. */
int nk_chips_add(struct norkit_context *context, struct nk_text *text);

/* As norkit_chip_definition(). */
int nk_print_definition(struct norkit_context *context, const struct nk_family *default_family,
			const struct norkit_chip *chip, char **text);

/* Put the sections of @text in front of the database's chains. After a failure some may be there. */
int nk_parse_definitions(struct nk_chip_database *database, struct nk_text *text);

#endif
