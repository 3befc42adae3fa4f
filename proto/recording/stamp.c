#include "proto/recording/stamp.h"

#include <math.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "proto/recording/cells.h"
#include "support/macros.h"

enum {
    STAMP_SIZE = 64,
    MINUTE_S = 60,
    HOUR_S = 60 * MINUTE_S,
    DAY_S = 24 * HOUR_S,
    MOST_DIGITS = 9,
};

/* Reads digits and moves past them. -1 if there are none. */
static int take_integer(const char **at)
{
    int value = pw_is_digit(**at) ? 0 : -1;
    for (int count = 0; count < MOST_DIGITS && pw_is_digit(**at); count++, ++*at) {
        value = value * 10 + (**at - '0');
    }
    return value;
}

static bool take_one_of(const char **at, const char *characters)
{
    bool found = **at != '\0' && strchr(characters, **at) != NULL;
    *at += found;
    return found;
}

static double take_fraction(const char **at)
{
    double digits = 0;
    double power = 1;
    for (; pw_is_digit(**at); ++*at) {
        digits = digits * 10 + (**at - '0');
        power *= 10;
    }
    return digits / power;
}

/* The start of a date such as 2024-02-01, in seconds since 1970; else NAN. */
static double read_date(const char *at)
{
    take_one_of(&at, "[");
    int year = take_integer(&at);
    int month = take_one_of(&at, "-/.") ? take_integer(&at) : -1;
    int day = take_one_of(&at, "-/.") ? take_integer(&at) : -1;
    if (year < 1000 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) {
        return NAN;
    }
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    return (double)timegm(&date);
}

/* A date whose month is a word, before or after the clock, is as certain. Else NAN. */
static double read_worded_date(const char *text)
{
    static const char *const FORMATS[] = {"%b %d, %Y", "%b %d %Y", "%d %b %Y", "%d-%b-%Y"};
    if (strpbrk(text, "JFMASONDjfmasond") == NULL) {
        return NAN;
    }
    for (const char *at = text; at != NULL; at = strchr(at + 1, ' ')) {
        for (size_t i = 0; i < PW_COUNT_OF(FORMATS); i++) {
            struct tm date = {0};
            if (strptime(at + (*at == ' '), FORMATS[i], &date) != NULL && date.tm_year > 70) {
                return (double)timegm(&date);
            }
        }
    }
    return NAN;
}

/* What AM, PM and a zone such as +01:00 add to a clock that reads `hours`. */
static int read_suffix_s(const char *at, int hours)
{
    at += strcspn(at, "aApP+-");
    if (strncasecmp(at, "pm", 2) == 0 || strncasecmp(at, "p.m", 3) == 0) {
        return hours < 12 ? 12 * HOUR_S : 0;
    }
    if (strncasecmp(at, "am", 2) == 0 || strncasecmp(at, "a.m", 3) == 0) {
        return hours == 12 ? -12 * HOUR_S : 0;
    }
    int sign = *at == '-' ? 1 : -1;
    int zone = take_one_of(&at, "+-") ? take_integer(&at) : -1;
    if (zone < 0 || zone > 2400 || *at == '-') {
        return 0;
    }
    if (zone >= 100) {
        return sign * (zone / 100 * HOUR_S + zone % 100 * MINUTE_S);
    }
    int minutes = take_one_of(&at, ":") ? take_integer(&at) % 60 : 0;
    return sign * (zone * HOUR_S + minutes * MINUTE_S);
}

/* Also gives the time after which such a clock starts again. NAN if it is no clock. */
static double read_clock(const char *at, bool dated, double *period_s)
{
    int first = take_integer(&at);
    int second = take_one_of(&at, ":") ? take_integer(&at) : -1;
    int third = take_one_of(&at, ":") ? take_integer(&at) : -1;
    if (first < 0 || second < 0 || second > 60 || third > 60) {
        return NAN;
    }
    double fraction = take_one_of(&at, ".,:") ? take_fraction(&at) : 0;
    if (third < 0 && !dated) {
        *period_s = HOUR_S;
        return (double)first * MINUTE_S + second + fraction;
    }
    *period_s = DAY_S;
    return (double)first * HOUR_S + second * MINUTE_S + fmax(third, 0) + fraction +
           read_suffix_s(at, first);
}

bool pw_stamp_read(pw_stamp_reader *reader, pw_text_span cell, double *time_s)
{
    size_t length = pw_text_span_length(cell);
    if (length >= STAMP_SIZE) {
        return false;
    }
    char text[STAMP_SIZE] = {0};
    /* Phones and spreadsheets write spaces that do not break. */
    for (size_t i = 0; i < length; i++) {
        text[i] = (unsigned char)cell.start[i] < 0x80 ? cell.start[i] : ' ';
    }
    const char *clock = strchr(text, ':');
    if (clock == NULL) {
        return false;
    }
    while (clock > text && pw_is_digit(clock[-1])) {
        clock--;
    }
    bool dated = text + strcspn(text, "0123456789") < clock;
    if (!dated && text + strspn(text, "[T") < clock) {
        return false; /* words, as in "Exported at 10:30" */
    }
    double period_s = 0;
    double clock_s = read_clock(clock, dated, &period_s);
    if (isnan(clock_s)) {
        return false;
    }
    double date_s = read_date(text);
    /* Only some of another language's months are spelled as in English. */
    if (isnan(date_s) && !reader->is_undated) {
        date_s = read_worded_date(text);
    }
    reader->is_undated = isnan(date_s);
    if (!isnan(date_s)) {
        reader->carried_s = date_s;
        reader->previous_s = clock_s;
        *time_s = date_s + clock_s;
        return true;
    }
    if (clock_s < reader->previous_s - period_s / 2) {
        reader->carried_s += period_s;
    }
    reader->previous_s = clock_s;
    *time_s = clock_s + reader->carried_s;
    return true;
}
