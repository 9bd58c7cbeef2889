/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unittests/formats/fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_layout(norkit_layout_from_descriptor, data, size);
}
