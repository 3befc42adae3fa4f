/* The classes of heartbeat, after ANSI/AAMI EC57. */
#ifndef PW_ALGORITHMS_ECG_KIND_H
#define PW_ALGORITHMS_ECG_KIND_H

typedef enum {
    PW_BEAT_UNCLASSIFIED,     /* Q: noise, a shape not yet learnt, or a beat that is no ECG's */
    PW_BEAT_NORMAL,           /* N: conducted from the atria, with or without bundle-branch block */
    PW_BEAT_SUPRAVENTRICULAR, /* S: the same, but premature */
    PW_BEAT_VENTRICULAR,      /* V */
    PW_BEAT_PACED,            /* P */
} pw_beat_kind;

static inline const char *pw_beat_kind_letter(pw_beat_kind kind)
{
    static const char *const LETTERS[] = {"Q", "N", "S", "V", "P"};
    return LETTERS[kind];
}

#endif
