/* SPDX-License-Identifier: GPL-2.0-or-later */
/**
 * @file
 * Finding out whether a programmer, its wiring and its chip can be trusted. Since 0.2.
 */
#ifndef NORKIT_CHECK_H
#define NORKIT_CHECK_H

#include <norkit/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The findings of one check. */
struct norkit_check;

/** How a finding bears on trust, from least to most. */
enum norkit_grade {
	NORKIT_GRADE_DETAIL = 0,  /**< A fact for a bug report. */
	NORKIT_GRADE_GOOD = 1,	  /**< As it should be. */
	NORKIT_GRADE_NOTE = 2,	  /**< Worth knowing, and no risk. */
	NORKIT_GRADE_WARNING = 3, /**< It works, but something needs care or could not be tested. */
	NORKIT_GRADE_BAD = 4,	  /**< Do not rely on this set-up. */
};

/**
 * Probe as norkit_flash_probe() does with @p name and @p flags, and test the link to the chip. Nothing is erased,
 * programmed or set, and the clock is put back. A fault of the set-up, even a missing chip, is a finding and no error.
 * No flash of @p programmer may be in use meanwhile.
 * @retval NORKIT_ERR_NOT_FOUND  No definition is called @p name.
 */
NORKIT_API int norkit_check_run(struct norkit_programmer *programmer, const char *name, unsigned flags,
				struct norkit_check **check);

/** Release @p check. */
NORKIT_API void norkit_check_free(struct norkit_check *check);

/**
 * Get the finding at @p index. Returns false past the last. @p text is for people, and holds neither the chip's
 * contents nor its unique ID. @p topic is "programmer", "shortcut", "delays", "chip", "voltage", "clock", "id",
 * "reads", "contents", "protection" or "state"; later releases may add more.
 */
NORKIT_API bool norkit_check_finding(const struct norkit_check *check, size_t index, const char **topic,
				     enum norkit_grade *grade, const char **text);

/** NORKIT_GRADE_BAD or NORKIT_GRADE_WARNING if a finding has that grade, and otherwise NORKIT_GRADE_GOOD. */
NORKIT_API enum norkit_grade norkit_check_verdict(const struct norkit_check *check);

/** The fastest clock at which all readings were right, or 0 if none was or the clock is unknown. */
NORKIT_API uint32_t norkit_check_clock_hz(const struct norkit_check *check);

#ifdef __cplusplus
}
#endif

#endif
