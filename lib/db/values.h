/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The values that go straight into struct norkit_chip. */
#ifndef NK_LIB_DB_VALUES_H
#define NK_LIB_DB_VALUES_H

#include "lib/db/definition.h"

extern const struct nk_value_type nk_text_value, nk_names_value, nk_id_value, nk_capacity_value, nk_size_value,
	nk_count_value, nk_byte_value, nk_write_value, nk_timing_value, nk_clock_value, nk_voltage_value,
	nk_formula_value, nk_bit_value, nk_bp_value, nk_otp_value, nk_report_value;

#endif
