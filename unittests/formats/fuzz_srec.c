/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unittests/formats/fuzzing.h"

static char *print(char *out, uint8_t type, const uint8_t *bytes, size_t length)
{
	struct nk_record record = { 0 };
	nk_record_append(&record, length + 1, 1);
	for (size_t i = 0; i < length; i++)
		nk_record_append(&record, bytes[i], 1);
	return nk_record_print(out, (const char[]){ 'S', '0' + type, '\0' }, &record, 0xff);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_records(nk_srec_parse, print, data, size);
}
