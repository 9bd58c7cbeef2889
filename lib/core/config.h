/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What is known when the core and the drivers are compiled. The host library knows nothing, and has everything. A
 * firmware is compiled with NORKIT_EMBEDDED, and scripts/embed has written its choices into norkit_config.h.
 *
 * All of these are constants. Test them with a plain `if`: both builds then check every line, and the compiler drops
 * what a firmware cannot need. Keep `#if` for the members of structures.
 */
#ifndef NK_LIB_CORE_CONFIG_H
#define NK_LIB_CORE_CONFIG_H

#include <inttypes.h>
#include <stddef.h>

/* Raise this with any change that an older norkit_config.h would not survive, such as a renumbered feature. */
#define NK_CONFIG_FORMAT_NOW 1

#ifdef NORKIT_EMBEDDED

#include <norkit/embedded.h>

#if NK_CONFIG_FORMAT != NK_CONFIG_FORMAT_NOW
#error "norkit_config.h is from another version of norkit. Make it again with scripts/embed."
#endif

/* A firmware's chip is soldered to a port that has one lane, and no limits, batches or fast paths. */
#define NK_HOST 0

/* An address or a length on a chip. A microcontroller would pay for 64 bits in code and in time. */
typedef uint32_t nk_addr;

/* A time in microseconds, likewise. No wait in a firmware lasts longer than 71 minutes. */
typedef uint32_t nk_us;

/* Debian's compiler for Arm has its own stdint.h, after which newlib's inttypes.h leaves these out. */
#ifndef PRIx64
#define PRIu64 "llu"
#define PRIx64 "llx"
#endif

#else

#define NK_HOST 1
typedef uint64_t nk_addr;
typedef uint64_t nk_us;

#define NK_WITH_NOR 1
#define NK_WITH_AT25 1
#define NK_WITH_DATAFLASH 1
#define NK_WITH_SFDP 1

#define NK_WITH_MESSAGES 1
#define NK_WITH_PROTECTION 1
#define NK_WITH_OTP 1
#define NK_WITH_POWER 1
#define NK_WITH_REFRESH 1

/* What a definition may have. A firmware gets the most that its chips do have. */
#define NK_ERASERS_MAX 10
#define NK_BLOCK_RUNS_MAX 8
#define NK_PAGE_MAX 4096
#define NK_SECTORS_MAX 256 /* Of the chips that protect sector by sector: AT25 and DataFlash. */
#define NK_SETTINGS_MAX 1600
#define NK_CHOSEN_FEATURES UINT64_MAX
#define NK_COMMON_FEATURES 0ULL	   /* That every chip has, and keeps. */
#define NK_CHOSEN_NATIVE_ERASERS 1 /* With NK_ERASE_ADDRESS_4BYTE. */
#define NK_CHOSEN_UNSEEN_PIN 1	   /* With nk_protection_scheme::is_unseen. */
#define NK_CHOSEN_HYBRID_SECTORS 1 /* With nk_eraser::needs_uniform_sectors. */

/* Some command depends on a chip's address mode or bank; and some chip has to be switched to find its mode. */
#define NK_CHOSEN_ADDRESS_MODES 1
#define NK_CHOSEN_MODE_TESTS 1

/* Whether a chip in this build may pass @test, which follows a struct norkit_chip: NK_ANY_CHIP(.die_size != 0). */
#define NK_ANY_CHIP(test) 1

#endif

/* A firmware makes sure that its chip is still there only before it changes a register. */
#define NK_CHECKS_CONTACT (NK_WITH_PROTECTION || NK_WITH_OTP)

/* For a table: @pointer, or else NULL so that the linker can drop what it points to. */
#define NK_IF(condition, pointer) ((condition) ? (pointer) : NULL)

/* A string that only messages use. */
#define NK_TEXT(text) (NK_WITH_MESSAGES ? (text) : NULL)

/* For a small function whose constant result has to reach its caller, even where the compiler optimises for size. */
#define NK_INLINE static inline __attribute__((always_inline))

/* For a function whose variables must not add to the stack of its caller's other, deeper calls. */
#define NK_OWN_FRAME static __attribute__((noinline))

#endif
