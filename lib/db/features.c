/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/db/features.h"

#include "lib/db/scanner.h"

_Static_assert(NK_FEATURE_COUNT <= 64, "features are bits of a uint64_t");

static const char *const words[NK_FEATURE_COUNT] = {
	[NK_FAST_READ] = "fast-read",
	[NK_DUAL_READ] = "dual-read",
	[NK_DUAL_IO_READ] = "dual-io-read",
	[NK_QUAD_READ] = "quad-read",
	[NK_QUAD_IO_READ] = "quad-io-read",
	[NK_DUAL_PROGRAM] = "dual-program",
	[NK_SEQUENTIAL] = "sequential",
	[NK_ACTIVE_STATUS] = "active-status",
	[NK_ULTRA_DEEP] = "ultra-deep",
	[NK_RESET_F0] = "reset-f0",
	[NK_RESET_66_99] = "reset-66-99",
	[NK_4BYTE_ONLY] = "4byte-only",
	[NK_4BYTE_B7] = "4byte-b7",
	[NK_4BYTE_WREN_B7] = "4byte-06-b7",
	[NK_4BYTE_EAR_BIT7] = "4byte-ear-bit7",
	[NK_EAR_C5] = "ear-c5",
	[NK_EAR_17] = "ear-17",
	[NK_READ_13] = "read-13",
	[NK_FAST_READ_0C] = "fast-read-0c",
	[NK_PROGRAM_12] = "program-12",
	[NK_STATUS_WREN_06] = "status-06",
	[NK_STATUS_WREN_50] = "status-50",
	[NK_SR2_WRITE_31] = "sr2-31",
	[NK_SR2_WRITE_01] = "sr2-01",
	[NK_SR3_WRITE_11] = "sr3-11",
	[NK_SR3_WRITE_01] = "sr3-01",
	[NK_CONFIG_REGISTER] = "config-register",
	[NK_SECURITY_REGISTER] = "security-register",
	[NK_ERRORS_EPE] = "fail-epe",
	[NK_ERRORS_FLAG_STATUS] = "fail-flag-status",
	[NK_ERRORS_SPANSION] = "fail-spansion",
	[NK_OTP_ATMEL] = "otp-atmel",
	[NK_OTP_WINBOND] = "otp-winbond",
	[NK_OTP_MACRONIX] = "otp-macronix",
	[NK_UNIQUE_ID_4B] = "unique-id-4b",
	[NK_LOCKDOWN] = "lockdown",
	[NK_BINARY_PAGES] = "binary-pages",
	[NK_LEGACY_READ] = "legacy-read",
	[NK_STATUS_PER_DIE] = "status-per-die",
	[NK_SEPARATE_DIES] = "separate-dies",
	[NK_LOCK_REGISTERS] = "lock-registers",
	[NK_DYNAMIC_LOCKS] = "dynamic-locks",
	[NK_LASTING_LOCKS] = "lasting-locks",
	[NK_SFDP] = "sfdp",
	[NK_QPI] = "qpi",
	[NK_SFDP_1_0] = "sfdp-1.0",
};

static bool scan_features(struct nk_scanner *scanner, void *field)
{
	struct nk_feature_changes *changes = field;
	while (!nk_scan_end(scanner)) {
		unsigned feature = 0;
		bool drop = nk_scan_mark(scanner, '-');
		if (!nk_scan_choice(scanner, words, NK_FEATURE_COUNT, &feature))
			return false;
		*(drop ? &changes->dropped : &changes->added) |= NK_FEATURE(feature);
		*(drop ? &changes->added : &changes->dropped) &= ~NK_FEATURE(feature);
		nk_scan_mark(scanner, ',');
	}
	return true;
}

static void print_features(struct nk_printer *printer, const void *field)
{
	(void)field;
	for (enum nk_feature feature = 0; feature < NK_FEATURE_COUNT; feature++) {
		if (nk_chip_has(printer->chip, feature)) {
			nk_print_item(printer, " ");
			nk_print(printer, "%s", words[feature]);
		}
	}
}

const struct nk_value_type nk_features_value = {
	"the feature words of the manual, such as \"fast-read -sfdp\"",
	true,
	scan_features,
	print_features,
};
