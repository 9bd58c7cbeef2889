/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The file that holds the array. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/host/file.h"
#include "programmers/dummy/dummy.h"

/* One name for a file however it is spelt, even before it exists. Returns false with errno set. */
static bool resolve(const char *path, char resolved[PATH_MAX])
{
	if (realpath(path, resolved))
		return true;
	if (errno != ENOENT || !*path)
		return false;
	char folder[PATH_MAX];
	snprintf(folder, sizeof(folder), "%s", path);
	if (!realpath(dirname(folder), resolved))
		return false;
	const char *slash = strrchr(path, '/');
	size_t used = strcmp(resolved, "/") ? strlen(resolved) : 0;
	errno = ENAMETOOLONG;
	return (size_t)snprintf(resolved + used, PATH_MAX - used, "/%s", slash ? slash + 1 : path) < PATH_MAX - used;
}

static int claim(struct norkit_simulator *sim, const char *parameter, char **path)
{
	const char *given = norkit_programmer_parameter(sim->programmer, parameter);
	if (!given)
		return NORKIT_OK;
	char resolved[PATH_MAX];
	if (!resolve(given, resolved))
		return norkit_programmer_fail(sim->programmer, NORKIT_ERR_FILE, "cannot use %s=%s: %s", parameter,
					      given, strerror(errno));
	struct stat status;
	if (!stat(resolved, &status) && !S_ISREG(status.st_mode))
		return norkit_programmer_fail(sim->programmer, NORKIT_ERR_FILE, "%s=%s is not a regular file",
					      parameter, given);
	if (sim->files.image && !strcmp(sim->files.image, resolved))
		return norkit_programmer_fail(sim->programmer, NORKIT_ERR_ARGUMENT,
					      "image= and state= must be different files");
	*path = strdup(resolved);
	return *path ? norkit_programmer_claim(sim->programmer, resolved) : nk_sim_out_of_memory(sim);
}

int nk_sim_claim_files(struct norkit_simulator *sim)
{
	int err = claim(sim, "image", &sim->files.image);
	return err ? err : claim(sim, "state", &sim->files.state);
}

int nk_sim_image_open(struct norkit_simulator *sim)
{
	struct nk_sim_files *files = &sim->files;
	sim->array = malloc(nk_max(sim->chip->size, 1));
	if (!sim->array)
		return nk_sim_out_of_memory(sim);
	if (!files->image)
		return NORKIT_OK;

	files->image_fd = open(files->image, O_RDONLY | O_CLOEXEC);
	if (files->image_fd < 0 && errno == ENOENT)
		return NORKIT_OK;
	struct stat status;
	if (files->image_fd < 0 || fstat(files->image_fd, &status)) {
		files->load_errno = errno;
		return nk_sim_link_check(sim);
	}
	if ((uint64_t)status.st_size == sim->size)
		return NORKIT_OK;
	return norkit_programmer_fail(
		sim->programmer, NORKIT_ERR_SIZE,
		"the image %s has %" PRIu64 " bytes but the %s has %zu; remove the file to start blank%s", files->image,
		(uint64_t)status.st_size, sim->chip->name, sim->size,
		nk_sim_has(sim, NK_BINARY_PAGES) ? ", or give the page_size= that it was made with" : "");
}

/* Returns an errno value, or 0. */
static int read_fully(int fd, uint8_t *data, size_t length)
{
	for (size_t done = 0; done < length;) {
		ssize_t got = read(fd, data + done, length - done);
		if (got > 0)
			done += got;
		else if (!got)
			return ENODATA;
		else if (errno != EINTR)
			return errno;
	}
	return 0;
}

uint8_t *nk_sim_array(struct norkit_simulator *sim)
{
	struct nk_sim_files *files = &sim->files;
	if (files->loaded)
		return sim->array;
	files->loaded = true;
	if (files->image_fd >= 0)
		files->load_errno = read_fully(files->image_fd, sim->array, sim->size);
	if (files->image_fd < 0 || files->load_errno)
		memset(sim->array, sim->chip->erased_value, sim->size);
	if (files->image_fd >= 0)
		close(files->image_fd);
	files->image_fd = -1;
	return sim->array;
}

static bool file_matches_array(const struct norkit_simulator *sim)
{
	int fd = open(sim->files.image, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return false;
	uint8_t chunk[16 * NK_KIB];
	bool same = true;
	for (size_t done = 0; same && done < sim->size; done += sizeof(chunk)) {
		size_t part = nk_min(sizeof(chunk), sim->size - done);
		same = !read_fully(fd, chunk, part) && !memcmp(chunk, sim->array + done, part);
	}
	close(fd);
	return same;
}

int nk_sim_image_save(struct norkit_simulator *sim, bool thorough)
{
	struct nk_sim_files *files = &sim->files;
	if (!files->image)
		return NORKIT_OK;
	if (files->load_errno)
		return nk_sim_link_check(sim);
	if (!files->changed && !(thorough && files->exposed && !file_matches_array(sim)))
		return NORKIT_OK;
	int err = nk_file_replace(nk_sim_context(sim), files->image, 0666, sim->array, sim->size);
	files->changed = err;
	return err;
}
