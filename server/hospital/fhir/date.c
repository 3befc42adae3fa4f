#include "server/hospital/fhir/date.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

#include "support/macros.h"

enum {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    PART_COUNT
};

pw_fhir_instant pw_fhir_instant_of(int64_t wall_ms)
{
    pw_fhir_instant instant;
    time_t seconds = wall_ms / 1000;
    struct tm utc;
    strftime(instant.text, sizeof instant.text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&seconds, &utc));
    return instant;
}

static bool take_digits(const char **text, int count, int *value)
{
    *value = 0;
    for (int i = 0; i < count; i++, (*text)++) {
        if (!isdigit((unsigned char)**text)) {
            return false;
        }
        *value = *value * 10 + (**text - '0');
    }
    return true;
}

/* Returns how many parts the text has, or 0 if it is malformed. */
static int take_parts(const char **text, int parts[PART_COUNT])
{
    static const struct {
        char before;
        int min;
        int max;
    } RULES[PART_COUNT] = {{0, 1, 9999}, {'-', 1, 12}, {'-', 1, 31},
                           {'T', 0, 23}, {':', 0, 59}, {':', 0, 59}};
    int count = 0;
    for (; count < PART_COUNT && (count == YEAR || **text == RULES[count].before); count++) {
        *text += count != YEAR;
        if (!take_digits(text, count == YEAR ? 4 : 2, &parts[count]) ||
            parts[count] < RULES[count].min || parts[count] > RULES[count].max) {
            return 0;
        }
    }
    return count == HOUR + 1 ? 0 : count;
}

/* A plus that a client left unescaped in a query arrives as a space. */
static bool read_zone(const char *text, int64_t *offset_ms)
{
    if (*text == '\0' || strcmp(text, "Z") == 0) {
        return true;
    }
    char sign = *text++;
    int hours = 0;
    int minutes = 0;
    if (!strchr("+- ", sign) || !take_digits(&text, 2, &hours) || *text++ != ':' ||
        !take_digits(&text, 2, &minutes) || *text != '\0' || hours > 14 || minutes > 59) {
        return false;
    }
    *offset_ms = (sign == '-' ? -1 : 1) * (hours * INT64_C(60) + minutes) * 60000;
    return true;
}

/* False if the parts had to be carried, as for the 30th of February. */
static bool to_wall_ms(const int parts[PART_COUNT], int64_t *wall_ms)
{
    struct tm utc = {.tm_year = parts[YEAR] - 1900,
                     .tm_mon = parts[MONTH] - 1,
                     .tm_mday = parts[DAY],
                     .tm_hour = parts[HOUR],
                     .tm_min = parts[MINUTE],
                     .tm_sec = parts[SECOND]};
    *wall_ms = (int64_t)timegm(&utc) * 1000;
    return utc.tm_mday == parts[DAY];
}

/* Narrows a second to the tenth, hundredth or thousandth that follows it. */
static void take_fraction(const char **text, pw_fhir_period *period)
{
    for ((*text)++; isdigit((unsigned char)**text); (*text)++) {
        int64_t step_ms = (period->to_ms - period->from_ms) / 10;
        if (step_ms > 0) {
            period->from_ms += step_ms * (**text - '0');
            period->to_ms = period->from_ms + step_ms;
        }
    }
}

/* Reads anything from 2026 to 2026-12-20T06:44:09.5+01:00 as the time it covers. No zone is UTC. */
static bool parse_date(const char *text, pw_fhir_period *period)
{
    int parts[PART_COUNT] = {[MONTH] = 1, [DAY] = 1};
    int count = take_parts(&text, parts);
    if (count == 0 || !to_wall_ms(parts, &period->from_ms)) {
        return false;
    }
    parts[count - 1]++;
    to_wall_ms(parts, &period->to_ms);
    if (count == PART_COUNT && text[0] == '.' && isdigit((unsigned char)text[1])) {
        take_fraction(&text, period);
    }
    int64_t offset_ms = 0;
    if (count <= HOUR ? *text != '\0' : !read_zone(text, &offset_ms)) {
        return false;
    }
    period->from_ms -= offset_ms;
    period->to_ms -= offset_ms;
    return true;
}

bool pw_fhir_narrow(pw_fhir_period *period, const char *value)
{
    bool prefixed = islower((unsigned char)value[0]) && value[1] != '\0';
    pw_fhir_period date;
    if (!parse_date(prefixed ? value + 2 : value, &date)) {
        return false;
    }
    const struct {
        const char *prefix;
        pw_fhir_period allowed;
    } meanings[] = {
        {"eq", date},
        {"ge", {date.from_ms, INT64_MAX}},
        {"gt", {date.to_ms, INT64_MAX}},
        {"sa", {date.to_ms, INT64_MAX}},
        {"le", {INT64_MIN, date.to_ms}},
        {"lt", {INT64_MIN, date.from_ms}},
        {"eb", {INT64_MIN, date.from_ms}},
    };
    for (size_t i = 0; i < PW_COUNT_OF(meanings); i++) {
        if (strncmp(prefixed ? value : "eq", meanings[i].prefix, 2) == 0) {
            pw_fhir_period allowed = meanings[i].allowed;
            period->from_ms = allowed.from_ms > period->from_ms ? allowed.from_ms : period->from_ms;
            period->to_ms = allowed.to_ms < period->to_ms ? allowed.to_ms : period->to_ms;
            return true;
        }
    }
    return false;
}
