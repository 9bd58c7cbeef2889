/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unittests/formats/fuzzing.h"

/* The bytes are the address and then the data. */
static char *print(char *out, uint8_t type, const uint8_t *bytes, size_t length)
{
	if (length < 2)
		return out;
	struct nk_record record = { 0 };
	nk_record_append(&record, length - 2, 1);
	for (size_t i = 0; i < length; i++) {
		nk_record_append(&record, bytes[i], 1);
		if (i == 1)
			nk_record_append(&record, type, 1);
	}
	return nk_record_print(out, ":", &record, 0x00);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_records(nk_ihex_parse, print, data, size);
}
