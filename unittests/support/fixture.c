/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unittests/support/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void scene_open(struct scene *scene, uint64_t seed, const char *parameters)
{
	*scene = (struct scene){ .seed = seed };
	rig_connect(&scene->rig, "%s,seed=%u", parameters, (unsigned)seed);
	scene->context = scene->rig.context;
	int err = norkit_flash_probe(scene->rig.programmer, NULL, 0, &scene->rig.flash);
	if (err == NORKIT_ERR_NO_CHIP || err == NORKIT_ERR_UNKNOWN_CHIP) {
		char name[64];
		assert_int_equal(sscanf(parameters, "emulate=%63[^,]", name), 1);
		rig_probe(&scene->rig, name);
	}
	scene->flash = scene->rig.flash;
	assert_non_null(scene->flash);
	assert_ok(scene->context, norkit_options_new(scene->context, &scene->options));

	size_t size = scene->rig.size;
	scene->original = malloc(size);
	scene->expected = malloc(size);
	assert_true(scene->original && scene->expected);
	random_fill(&scene->seed, scene->original, size);
	memcpy(scene->expected, scene->original, size);
	memcpy(scene->rig.memory, scene->original, size);
	scene_note_protection(scene);
}

void scene_close(struct scene *scene)
{
	if (*scene->folder)
		scratch_remove(scene->folder);
	free(scene->original);
	free(scene->expected);
	norkit_options_free(scene->options);
	rig_close_unchecked(&scene->rig);
}

void scene_reprobe(struct scene *scene)
{
	char name[256];
	snprintf(name, sizeof(name), "%s", scene->flash->chip.name);
	rig_probe(&scene->rig, scene->flash->chip.id_method == NK_ID_NONE && !scene->flash->chip.hidden ? name : NULL);
	scene->flash = scene->rig.flash;
}

void scene_set(struct scene *scene, enum norkit_option option, uint64_t value)
{
	assert_ok(scene->context, norkit_options_set(scene->options, option, value));
}

void scene_set_faults(struct scene *scene, const char *format, ...)
{
	char faults[256];
	va_list args;
	va_start(args, format);
	vsnprintf(faults, sizeof(faults), format, args);
	va_end(args);
	assert_ok(scene->context, norkit_simulator_set_faults(scene->rig.simulator, faults));
}

void scene_keep_recovery(struct scene *scene)
{
	scratch_create(scene->folder);
	assert_ok(scene->context, norkit_options_enable_recovery(scene->options, scene->folder));
}

struct listing {
	struct scene *scene;
	size_t count;
};

static void note_file(void *user, const char *path)
{
	struct listing *listing = user;
	snprintf(listing->scene->newest_file, sizeof(listing->scene->newest_file), "%s", path);
	listing->count++;
}

size_t scene_count_files(struct scene *scene)
{
	struct listing listing = { scene, 0 };
	assert_ok(scene->context, norkit_recovery_list(scene->context, scene->folder, note_file, &listing));
	return listing.count;
}

void scene_change(struct scene *scene, uint64_t start, size_t length)
{
	random_fill(&scene->seed, scene->expected + start, length);
}

int scene_write(struct scene *scene, uint64_t start, size_t length)
{
	return norkit_flash_write(scene->flash, start, scene->expected + start, length, scene->options);
}

static void load_settings(struct scene *scene, struct nk_settings *settings)
{
	*settings = (struct nk_settings){ 0 };
	if (!scene->flash->scheme)
		return;
	assert_ok(scene->context, nk_flash_begin(scene->flash));
	assert_ok(scene->context, nk_flash_end(scene->flash, nk_settings_load(scene->flash, settings)));
}

void scene_note_protection(struct scene *scene)
{
	load_settings(scene, &scene->settings);
}

void scene_protect(struct scene *scene)
{
	struct norkit_range all = { 0, scene->rig.size };
	if (norkit_protection_set_ranges(scene->flash, &all, 1, 0) == NORKIT_OK) {
		/* Where the chip can do so, differ from its power-up state. */
		struct nk_blocks *sectors = &scene->flash->chip.sectors;
		struct norkit_range last = nk_block_at(sectors, scene->rig.size - 1);
		if (last.length)
			assert_ok(scene->context, norkit_unprotect(scene->flash, last.start, last.length, 0));
	}
	scene_note_protection(scene);
}

void scene_check(struct scene *scene)
{
	if (memcmp(scene->rig.memory, scene->expected, scene->rig.size) != 0) {
		size_t i = 0;
		while (scene->rig.memory[i] == scene->expected[i])
			i++;
		fail_msg("%s holds 0x%02x at 0x%zx, not 0x%02x", scene->flash->chip.name, scene->rig.memory[i], i,
			 scene->expected[i]);
	}
	struct nk_settings now;
	load_settings(scene, &now);
	if (!nk_settings_equal(&now, &scene->settings))
		fail_msg("the protection of %s has changed", scene->flash->chip.name);
}

uint64_t scene_figure(const struct scene *scene, enum norkit_figure figure)
{
	return norkit_report_figure(norkit_flash_report(scene->flash), figure);
}

uint64_t scene_count(const struct scene *scene, enum norkit_counter counter)
{
	return norkit_simulator_count(scene->rig.simulator, counter);
}
