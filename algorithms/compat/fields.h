/*
 * This folder keeps released names that have since changed, so that programs written with them
 * build as before. A program that defines PW_NO_COMPAT sees only the current names, as all of
 * Pulseward does.
 *
 * A renamed field has one name or the other, in the same place. A union of both would draw a
 * warning from every initialiser without designators, and a macro of the old name would rename the
 * program's own variables too.
 */
#ifndef PW_ALGORITHMS_COMPAT_FIELDS_H
#define PW_ALGORITHMS_COMPAT_FIELDS_H

/* NOLINTBEGIN(readability-identifier-naming): each macro ends in the name of a field. */
#ifdef PW_NO_COMPAT
#define PW_RENAMED(field) field
#else
#define PW_RENAMED(field) PW_RELEASED_##field
#define PW_RELEASED_correlation likeness
#define PW_RELEASED_cross_check_count witness_count
#define PW_RELEASED_cross_checks witnesses
#define PW_RELEASED_kurtosis peakedness
#define PW_RELEASED_pulses testimony
#define PW_RELEASED_searched_at testified_at
#define PW_RELEASED_snr clarity
#endif
/* NOLINTEND(readability-identifier-naming) */

#endif
