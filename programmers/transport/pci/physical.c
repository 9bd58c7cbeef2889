/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "programmers/transport/pci/physical.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "programmers/linux/sysfs.h"

/* The file lists the levels, with brackets around the one in force. */
static bool is_locked_down(void)
{
	char levels[64];
	return nk_sysfs_read(levels, sizeof(levels), "/sys/kernel/security/lockdown") && !strstr(levels, "[none]");
}

int nk_physical_denied(struct norkit_programmer *programmer, const char *what, int cause)
{
	const char *advice = "";
	if (cause == EPERM && is_locked_down())
		advice = "; the kernel is in lockdown, which usually comes with Secure Boot: turn that off in the "
			 "firmware's setup, and boot without lockdown=";
	else if (cause == EPERM)
		advice = "; this needs root with CAP_SYS_RAWIO, which a container usually lacks";
	else if (cause == EACCES && geteuid() != 0)
		advice = "; run as root";
	else if (cause == ENOENT)
		advice = "; this needs a kernel with CONFIG_DEVMEM, and the machine itself rather than a container";
	return norkit_programmer_fail(programmer, NORKIT_ERR_PERMISSION, "cannot use %s: %s%s", what, strerror(cause),
				      advice);
}

int nk_physical_open(struct norkit_programmer *programmer, int *memory)
{
	*memory = open("/dev/mem", O_RDWR | O_SYNC | O_CLOEXEC);
	if (*memory < 0)
		return nk_physical_denied(programmer, "/dev/mem", errno);
	return NORKIT_OK;
}

static bool map(int memory, uint64_t address, size_t length, int protection, struct nk_mapping *mapping)
{
	size_t lead = (size_t)(address % (uint64_t)sysconf(_SC_PAGESIZE));
	void *pages = mmap(NULL, lead + length, protection, MAP_SHARED, memory, (off_t)(address - lead));
	if (pages == MAP_FAILED)
		return false;
	*mapping = (struct nk_mapping){ (uint8_t *)pages + lead, pages, lead + length };
	return true;
}

int nk_physical_map(struct norkit_programmer *programmer, int memory, uint64_t address, size_t length,
		    struct nk_mapping *mapping)
{
	if (map(memory, address, length, PROT_READ | PROT_WRITE, mapping))
		return NORKIT_OK;
	bool reserved = errno == EPERM;
	return norkit_programmer_fail(
		programmer, reserved ? NORKIT_ERR_PERMISSION : NORKIT_ERR_IO,
		"cannot map the registers at 0x%08" PRIx64 ": %s%s", address, strerror(errno),
		reserved ? "; the kernel keeps them to itself unless it is booted with iomem=relaxed" : "");
}

bool nk_physical_view(int memory, uint64_t address, size_t length, struct nk_mapping *mapping)
{
	return map(memory, address, length, PROT_READ, mapping);
}

void nk_physical_unmap(struct nk_mapping *mapping)
{
	if (mapping->bytes)
		munmap(mapping->pages, mapping->pages_length);
	*mapping = (struct nk_mapping){ 0 };
}

void nk_physical_copy(uint8_t *to, const volatile uint8_t *from, size_t length)
{
	for (size_t done = 0; done < length;) {
		size_t lead = (uintptr_t)(from + done) % sizeof(uint32_t);
		uint32_t word = *(const volatile uint32_t *)(from + done - lead);
		size_t step = MIN(sizeof(word) - lead, length - done);
		memcpy(to + done, (const uint8_t *)&word + lead, step);
		done += step;
	}
}
