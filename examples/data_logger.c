/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A data logger on AT45DB DataFlash, as a command. Each run appends readings, and then sums up the whole log.
 *
 *     data_logger dummy:emulate=AT45DB041B,image=log.bin 1000
 *
 * The logger itself is logger/log.c. logger/firmware.c runs the same file on a microcontroller.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <norkit/norkit.h>

#include "logger/log.h"

static int run(struct norkit_programmer *programmer, uint32_t samples)
{
	struct norkit_flash *flash = NULL;
	struct log_summary summary;
	int err = norkit_flash_probe(programmer, NULL, 0, &flash);
	if (!err)
		err = log_readings(flash, samples, &summary);
	if (!err)
		printf("%lu readings in %lu pages, sum %llu\n", (unsigned long)summary.readings,
		       (unsigned long)summary.pages, (unsigned long long)summary.sum);
	norkit_flash_free(flash);
	return err;
}

int main(int argc, char **argv)
{
	if (argc != 3 || !*argv[2] || strspn(argv[2], "0123456789") != strlen(argv[2]) || strlen(argv[2]) > 9) {
		fprintf(stderr, "usage: data_logger PROGRAMMER READINGS\n");
		return EXIT_FAILURE;
	}
	struct norkit_context *context;
	if (norkit_context_new(&context))
		return EXIT_FAILURE;

	struct norkit_programmer *programmer = NULL;
	int err = norkit_programmer_open(context, argv[1], &programmer);
	if (!err)
		err = run(programmer, (uint32_t)strtoul(argv[2], NULL, 10));
	if (err)
		fprintf(stderr, "data_logger: %s\n", norkit_error_message(context));
	if (norkit_programmer_close(programmer) && !err) {
		fprintf(stderr, "data_logger: %s\n", norkit_error_message(context));
		err = NORKIT_ERR_IO;
	}
	norkit_context_free(context);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
