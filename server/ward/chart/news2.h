/*
 * The National Early Warning Score 2 of the Royal College of Physicians, which is for adults.
 * A part that is neither measured nor lately observed is missing, and is never taken for normal.
 */
#ifndef PW_SERVER_WARD_CHART_NEWS2_H
#define PW_SERVER_WARD_CHART_NEWS2_H

#include <stdint.h>

#include "algorithms/catalog/reading.h"
#include "server/ward/chart/chart.h"

typedef enum {
    PW_NEWS2_RESP_RATE,
    PW_NEWS2_SPO2,
    PW_NEWS2_OXYGEN,
    PW_NEWS2_BP_SYS,
    PW_NEWS2_PULSE_RATE,
    PW_NEWS2_CONSCIOUSNESS,
    PW_NEWS2_TEMPERATURE,
    PW_NEWS2_PART_COUNT
} pw_news2_part;

enum {
    PW_NEWS2_MISSING = -1
};

typedef struct {
    int scores[PW_NEWS2_PART_COUNT]; /* 0 to 3, or PW_NEWS2_MISSING */
    unsigned entered; /* a bit for each part that scores a nurse's figure in place of a reading */
} pw_news2;

/*
 * A live reading goes before an entered one, but a fresh count of breaths overrules any other. An
 * estimated pressure has no part. `now_ms` is on the observations' clock.
 */
pw_news2 pw_news2_score(const pw_chart *chart, const pw_reading readings[PW_METRIC_COUNT],
                        int64_t now_ms);

/* With parts missing, `total` and `risk` are the least that they can be, and no risk is "low". */
json_t *pw_news2_to_json(const pw_news2 *news2);

#endif
