#include "proto/recording/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/recording/words.h"
#include "support/macros.h"
#include "support/text.h"

#define MMHG_PER_KPA 7.50062

/* Spellings are in lower case, without spaces or punctuation. */
static const struct {
    const char *spellings;
    pw_unit unit;
} UNITS[] = {
    {"nv nanovolt nanovolts", {PW_DIMENSION_VOLTAGE, 1e-6}},
    {"uv µv μv muv microv uvolt uvolts microvolt microvolts", {PW_DIMENSION_VOLTAGE, 1e-3}},
    {"mv mvolt mvolts millivolt millivolts", {PW_DIMENSION_VOLTAGE, 1}},
    {"v volt volts", {PW_DIMENSION_VOLTAGE, 1e3}},
    {"mmhg torr", {PW_DIMENSION_PRESSURE, 1}},
    {"cmhg", {PW_DIMENSION_PRESSURE, 10}},
    {"inhg", {PW_DIMENSION_PRESSURE, 25.4}},
    {"pa pascal pascals", {PW_DIMENSION_PRESSURE, MMHG_PER_KPA / 1000}},
    {"hpa mbar millibar", {PW_DIMENSION_PRESSURE, MMHG_PER_KPA / 10}},
    {"kpa kilopascal kilopascals", {PW_DIMENSION_PRESSURE, MMHG_PER_KPA}},
    {"bar", {PW_DIMENSION_PRESSURE, MMHG_PER_KPA * 100}},
    {"atm", {PW_DIMENSION_PRESSURE, 760}},
    {"psi", {PW_DIMENSION_PRESSURE, 51.7149}},
    {"cmh2o cmh₂o cmh20", {PW_DIMENSION_PRESSURE, 0.735559}},
    {"mmh2o mmh₂o", {PW_DIMENSION_PRESSURE, 0.0735559}},
    {"mm", {PW_DIMENSION_LENGTH, 0.1}},
    {"cm", {PW_DIMENSION_LENGTH, 1}},
    {"m", {PW_DIMENSION_LENGTH, 100}},
    {"inch inches", {PW_DIMENSION_LENGTH, 2.54}},
    {"ul µl μl", {PW_DIMENSION_VOLUME, 1e-3}},
    {"ml cc", {PW_DIMENSION_VOLUME, 1}},
    {"ns nsec nanos nanosecond nanoseconds", {PW_DIMENSION_TIME, 1e-9}},
    {"us µs μs usec micros microsecond microseconds", {PW_DIMENSION_TIME, 1e-6}},
    {"ms msec msecs millis millisecond milliseconds", {PW_DIMENSION_TIME, 1e-3}},
    {"s sec secs second seconds", {PW_DIMENSION_TIME, 1}},
    {"min mins minute minutes", {PW_DIMENSION_TIME, 60}},
    {"hour hours hrs", {PW_DIMENSION_TIME, 3600}},
    {"bpm rpm brpm permin beatsmin breathsmin", {PW_DIMENSION_RATE, 1}},
    {"hz hertz", {PW_DIMENSION_RATE, 60}},
    {"pct percent", {PW_DIMENSION_PERCENT, 1}},
    {"au nu adu adc lsb count counts raw nounits unitless", {PW_DIMENSION_NONE, 1}},
    {"ohm ohms kohm kohms degc °c celsius ma", {PW_DIMENSION_OTHER, 1}},
};

static pw_unit find(const char *spelling)
{
    for (size_t i = 0; i < PW_COUNT_OF(UNITS); i++) {
        if (pw_word_is_listed(UNITS[i].spellings, spelling)) {
            return UNITS[i].unit;
        }
    }
    return (pw_unit){PW_DIMENSION_UNKNOWN, 1};
}

pw_unit pw_unit_parse(const char *text)
{
    text += strspn(text, " ([{");
    if (*text == '%') {
        return (pw_unit){PW_DIMENSION_PERCENT, 1};
    }
    if (strstr(text, "/min") != NULL && strcasestr(text, "l/min") == NULL) {
        return (pw_unit){PW_DIMENSION_RATE, 1};
    }
    char *rest = NULL;
    double multiple = strtod(text, &rest);
    if (!(multiple > 0 && isfinite(multiple)) || strchr("0123456789.", *text) == NULL) {
        multiple = 1;
    } else {
        text = rest;
    }
    pw_word_list list = pw_words_split(text, false);
    /* Joined up, m/s would be ms. */
    pw_unit unit = find(pw_words_join(&list, 0, list.count, strchr(text, '/') ? "/" : "").text);
    unit.size *= multiple;
    return unit;
}

void pw_unit_of_name(const char *name, char unit[PW_UNIT_SIZE])
{
    static const char SEPARATORS[] = " _-./,:([{";
    /* The longest ending that is a unit, so that "mm Hg" is whole. */
    for (const char *at = strpbrk(name, SEPARATORS); at != NULL; at = strpbrk(at + 1, SEPARATORS)) {
        const char *ending = at + strspn(at, SEPARATORS);
        /* A bare number belongs to the name, as in "ECG 2 mV". */
        if ((*ending >= '0' && *ending <= '9' && strchr("([", *at) == NULL) ||
            pw_unit_parse(ending).dimension == PW_DIMENSION_UNKNOWN) {
            continue;
        }
        /* In "ECG V" the V is a lead. As a unit it stands in brackets or after a stroke. */
        pw_word_list list = pw_words_split(name, false);
        if (list.count > 0 && list.count == list.bare_count && *at != '/' &&
            strcmp(list.words[list.count - 1], "v") == 0) {
            break;
        }
        size_t length = strcspn(ending, ")]}");
        pw_text_copy(unit, length < PW_UNIT_SIZE ? length + 1 : PW_UNIT_SIZE, ending);
        return;
    }
    unit[0] = '\0';
}

double pw_unit_factor(const char *stated, const char *wanted)
{
    pw_unit from = pw_unit_parse(stated);
    pw_unit to = pw_unit_parse(wanted);
    if (from.dimension <= PW_DIMENSION_NONE) {
        return 1;
    }
    if (to.dimension <= PW_DIMENSION_NONE) {
        /* A wave whose height means nothing may be in volts or ohms, but is no rate or interval. */
        return from.dimension == PW_DIMENSION_RATE || from.dimension == PW_DIMENSION_TIME ? 0 : 1;
    }
    return from.dimension == to.dimension ? from.size / to.size : 0;
}
