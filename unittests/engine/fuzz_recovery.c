/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The recovery file's parser, and the judging of a chip against whatever it accepts. */
#include <stdlib.h>
#include <string.h>

#include <norkit/norkit.h>

#include "lib/engine/recovery/evidence.h"

#define CHIP_MAX 0x40000

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void weigh(const struct norkit_recovery *file, uint8_t change)
{
	struct norkit_flash flash = {
		.chip = { .size = file->chip_size, .page_size = file->page_size, .erased_value = 0xff }
	};
	struct nk_survey survey = { .flash = &flash };
	nk_ranges_add(&survey.known, 0, file->chip_size);
	if (nk_bytes_hold(file->context, &survey.bytes, &survey.known) == NORKIT_OK) {
		nk_bytes_copy(&survey.bytes, file->copies[NK_WANTED], &file->ranges);
		*nk_bytes_at(&survey.bytes, nk_end(&file->ranges.items[file->ranges.count - 1]) - 1) ^= change;
		(void)nk_evidence_weigh(&(struct nk_evidence){ file, &survey, .has_same_id = change & 1 });
	}
	nk_survey_free(&survey);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* The input gets a right checksum, or nothing would reach past it. */
	struct norkit_recovery file = { .path = (char[]){ "input" }, .size = size + NORKIT_SHA256_SIZE };
	file.data = malloc(file.size);
	if (file.data && norkit_context_new(&file.context) == NORKIT_OK) {
		memcpy(file.data, data, size);
		norkit_sha256(data, size, file.data + size);
		if (nk_recovery_parse(&file) == NORKIT_OK && file.chip_size <= CHIP_MAX)
			weigh(&file, data[size / 2]);
	}
	nk_recovery_free_ranges(&file);
	norkit_context_free(file.context);
	free(file.data);
	return 0;
}
