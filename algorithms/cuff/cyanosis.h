/*
 * Watches one spell of a cuff on one finger for signs that the finger is short of blood.
 * Plain data, owned by the caller.
 *
 * Every cuffed finger grows a little bluer. What counts is a lost pulse, or a deep or fast change
 * of colour that the arterial blood does not share: when it does, the whole patient is
 * desaturating. A finger with little venous blood in the light darkens little, so a small change
 * counts too if it is very blue: the ratio of the red's change to the infrared's does not depend on
 * the amount of blood.
 */
#ifndef PW_ALGORITHMS_CUFF_CYANOSIS_H
#define PW_ALGORITHMS_CUFF_CYANOSIS_H

#include <stdbool.h>

enum {
    PW_CYANOSIS_MARKS = 14,
    PW_STARVING_MMHG = 32, /* under any mean that sustains a finger */
};

/* What one step showed. Any value may be NAN. */
typedef struct {
    bool locked;          /* the artery is held, and so the light is surely a finger's */
    bool checking;        /* the loop was open, so that the pressure tells nothing of the pulse */
    bool pulse_in_light;  /* a cuff that does not clamp leaves the pulse there */
    float red_absorbance; /* from any origin */
    float ir_absorbance;
    float arterial_ratio;
    float lowest_mmhg;
    float highest_mmhg;
    float extraction_percent; /* arterial less venous saturation */
    float compliance;         /* of the artery, in any unit */
    float mean_mmhg;
} pw_finger_signs;

typedef struct {
    float red;
    float ir;
    float arterial_ratio;
    float compliance;
    float mean_mmhg;
    float watched_s;
} pw_finger_colour;

typedef struct {
    bool cyanosed;
    /* The evidence. Darkening is the red absorbance that arterial blood does not explain. */
    float pulseless_s;
    float darkening;
    float recent_darkening;

    bool begun;
    pw_finger_colour first;
    pw_finger_colour now;
    pw_finger_colour marks[PW_CYANOSIS_MARKS]; /* a few seconds apart, oldest at `next_mark` */
    unsigned next_mark;
    float since_mark_s;
    float lowest_mmhg; /* since the last pulse */
    float highest_mmhg;
    float congested_s;
    float restlessness; /* how far the darkening strays from its slow course */
    float unsettled_s;  /* for how much longer the whole patient may explain a small change */
} pw_cyanosis;

/* When the cuff begins to inflate. */
void pw_cyanosis_reset(pw_cyanosis *cyanosis);

/* Once it finds cyanosis, it says so until it is reset. */
void pw_cyanosis_push(pw_cyanosis *cyanosis, const pw_finger_signs *signs, float step_s);

#endif
