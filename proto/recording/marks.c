#include "proto/recording/marks.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/frame.h"

#define CURVE_WORD "spo2_curve"
#define RESTARTS_WORD "restarts_s"

/* Beyond any curve's term or any recording's length. */
static const double LARGEST_NUMBER = 1e9;

pw_mark pw_mark_curve(const pw_marks *marks)
{
    const pw_spo2_curve *curve = &marks->spo2_curve;
    pw_mark mark;
    snprintf(mark.text, sizeof mark.text, CURVE_WORD " %.9g %.9g %.9g", curve->a, curve->b,
             curve->c);
    return mark;
}

pw_mark pw_mark_restarts(const pw_marks *marks, size_t max_length)
{
    pw_mark mark = {RESTARTS_WORD};
    for (size_t i = 0; i < marks->restart_count; i++) {
        size_t length = strlen(mark.text);
        int added = snprintf(mark.text + length, sizeof mark.text - length, " %.12g",
                             (double)marks->restarts[i] / PW_FRAMES_PER_S);
        if (length + (size_t)added > max_length || length + (size_t)added >= sizeof mark.text) {
            mark.text[length] = '\0';
            break;
        }
    }
    return mark;
}

bool pw_is_mark(const char *name)
{
    return strstr(name, CURVE_WORD " ") != NULL;
}

/* Reads the numbers that follow the word, each after exactly one space. */
static size_t read_mark(const char *head, const char *word, double *numbers, size_t most)
{
    const char *at = strstr(head, word);
    if (at == NULL) {
        return 0;
    }
    at += strlen(word);
    size_t count = 0;
    while (count < most && at[0] == ' ' && (isdigit((unsigned char)at[1]) || at[1] == '-')) {
        char *end;
        numbers[count] = strtod(at, &end);
        /* A number that runs to the end of the head may have been cut. */
        if (end == at || *end == '\0' || !(fabs(numbers[count]) < LARGEST_NUMBER)) {
            break;
        }
        count++;
        at = end;
    }
    return count;
}

void pw_marks_find(const pw_input *input, pw_marks *marks)
{
    char head[PW_INPUT_HEAD_SIZE + 1] = "";
    for (size_t i = 0; i < input->head_size; i++) {
        head[i] =
            (char)(input->head[i] != '\0' ? input->head[i] : '|'); /* a binary header has NULs */
    }

    double numbers[PW_MAX_RESTARTS];
    if (read_mark(head, CURVE_WORD, numbers, 3) == 3) {
        marks->spo2_curve =
            (pw_spo2_curve){(float)numbers[0], (float)numbers[1], (float)numbers[2]};
    }
    marks->restart_count = read_mark(head, RESTARTS_WORD, numbers, PW_MAX_RESTARTS);
    for (size_t i = 0; i < marks->restart_count; i++) {
        marks->restarts[i] = (uint64_t)fmax(numbers[i] * PW_FRAMES_PER_S, 0);
    }
}
