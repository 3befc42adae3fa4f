/* Keeps a bed's pw_bed true to its admission and its devices. */
#ifndef PW_SERVER_WARD_VIEW_H
#define PW_SERVER_WARD_VIEW_H

#include "algorithms/pipeline/assessment.h"
#include "server/ward/model.h"

/* What all its devices say together. Tells each of them whose readings the screen shows. */
void pw_bed_assess(pw_bed_state *bed, pw_assessment *assessment);

/* Shows an assessment. True if anything but the readings' values has changed. */
bool pw_bed_show_assessment(pw_bed_state *bed, const pw_assessment *assessment);

/* True if any part of the score has changed. */
bool pw_bed_score_news2(pw_bed_state *bed);

/* Brings all of it up to date, and tells the observers. */
void pw_bed_show(pw_bed_state *bed);

#endif
