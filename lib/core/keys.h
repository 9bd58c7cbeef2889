/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The keys that a family adds to chip definitions. They are data: lib/db reads and prints the values. */
#ifndef NK_LIB_CORE_KEYS_H
#define NK_LIB_CORE_KEYS_H

#include "lib/core/chip.h"

#define NK_FAMILY_KEYS_MAX 32

/* With the type of the member that takes the value. */
enum nk_value_kind {
	NK_VALUE_SIZE,	   /* uint32_t: 256, 32M */
	NK_VALUE_COUNT,	   /* uint8_t, in decimal */
	NK_VALUE_BYTE,	   /* uint8_t, in hexadecimal */
	NK_VALUE_CLOCK,	   /* uint32_t: 50MHz */
	NK_VALUE_TIMING,   /* struct nk_timing */
	NK_VALUE_CHOICE,   /* An enum or a uint32_t: the index of one of the key's words */
	NK_VALUE_BIT,	   /* struct nk_bit */
	NK_VALUE_ID,	   /* id_method to id_length. A word, if the key has any, names the method. */
	NK_VALUE_FEATURES, /* features: a bit for each of the key's words. They add to those that are inherited. */
	NK_VALUE_BP,	   /* bp */
	NK_VALUE_OTP,	   /* otp_size and otp_registers */

	/* For the keys that every family has. */
	NK_VALUE_TEXT,
	NK_VALUE_NAMES,
	NK_VALUE_CAPACITY,
	NK_VALUE_VOLTAGE,
	NK_VALUE_ERASERS,
	NK_VALUE_ERASE_TIMES,
	NK_VALUE_SECTORS,
	NK_VALUE_REPORT,
};

struct nk_key {
	const char *name;
	enum nk_value_kind kind;
	size_t offset, size; /* Set by NK_MEMBER() or NK_MEMBERS(). */

	const char *const *words; /* Set by NK_WORDS(). */
	size_t word_count;
	const char *expects; /* Ends the phrase "KEY takes ", in place of what the kind says. */

	uint32_t initial; /* The default of a number or a choice. */
	bool not_inherited;
	const char *follows; /* The common key after which it is printed; NULL for the end. */
};

/* The member of struct norkit_chip that holds a key's value, or a run of members. */
#define NK_MEMBERS(first, last)                                                                          \
	.offset = offsetof(struct norkit_chip, first), .size = offsetof(struct norkit_chip, last) +      \
							       sizeof(((struct norkit_chip *)0)->last) - \
							       offsetof(struct norkit_chip, first)
#define NK_MEMBER(member) NK_MEMBERS(member, member)
#define NK_WORDS(array) .words = (array), .word_count = sizeof(array) / sizeof((array)[0])

/* Families may share one. A definition names its driver before it uses any keys but the default driver's. */
struct nk_definition_format {
	const struct nk_key *keys; /* At most NK_FAMILY_KEYS_MAX; ends with a NULL name. */
	/* Add what the given keys imply. May be NULL. */
	void (*complete)(struct norkit_chip *chip);
};

/* A definition file that is part of the library. */
struct nk_built_in_file {
	const char *name;
	const char *text;
};

#endif
