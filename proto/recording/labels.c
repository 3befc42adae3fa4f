#include "proto/recording/labels.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "support/text.h"

/* A label on fewer than one in this many of the commonest label's lines is a remark's. */
enum {
    RAREST_SHARE = 2
};

static bool starts_number(const char *at)
{
    return pw_is_digit(at[*at == '-']);
}

/* With a unit in brackets, if one follows: "ecg(mV)". */
static const char *end_of_label(const char *at, const char *end)
{
    while (at < end && (isalnum((unsigned char)*at) || *at == '_')) {
        at++;
    }
    const char *open = at + (at < end && *at == ' ');
    if (open < end && *open == '(') {
        const char *close = memchr(open, ')', (size_t)(end - open));
        return close != NULL ? close + 1 : at;
    }
    return at;
}

size_t pw_labels_read(pw_text_span line, pw_labelled_value values[PW_MOST_LABELS])
{
    /* Arduino's serial monitor puts the computer's time before an arrow. */
    const char *arrow = memmem(line.start, pw_text_span_length(line), " -> ", strlen(" -> "));
    size_t count = 0;
    pw_text_span label = {0};
    bool is_marked = false;
    for (const char *at = arrow != NULL ? arrow + strlen(" -> ") : line.start;
         at < line.end && count < PW_MOST_LABELS;) {
        if (isalpha((unsigned char)*at)) {
            label = (pw_text_span){at, end_of_label(at, line.end)};
            is_marked = false;
            at = label.end;
        } else if (!starts_number(at)) {
            is_marked |= label.start != NULL && (*at == ':' || *at == '=' || *at == '[');
            at++;
        } else if (label.start != NULL && (is_marked || (at == label.end + 1 && at[-1] == ' '))) {
            char *end = NULL;
            values[count++] = (pw_labelled_value){label, strtod(at, &end)};
            label.start = NULL;
            at = end;
        } else {
            return 0;
        }
    }
    return count;
}

/* Beside IR, as in SparkFun's examples, R is the red light. */
static pw_text_span spell_out(pw_text_span label)
{
    static const char RED[] = "red";
    return pw_text_span_length(label) == 1 && toupper((unsigned char)*label.start) == 'R'
               ? (pw_text_span){RED, RED + strlen(RED)}
               : label;
}

int pw_labels_find(const pw_signal_list *columns, pw_text_span label)
{
    label = spell_out(label);
    size_t length = pw_text_span_length(label);
    for (size_t i = 0; i < columns->count; i++) {
        if (strlen(columns->names[i]) == length &&
            memcmp(columns->names[i], label.start, length) == 0) {
            return (int)i;
        }
    }
    return -1;
}

static void keep_common(pw_signal_list *columns, const size_t *uses, size_t most_uses)
{
    size_t kept = 0;
    for (size_t i = 0; i < columns->count; i++) {
        if (uses[i] * RAREST_SHARE > most_uses) {
            memmove(columns->names[kept++], columns->names[i], PW_NAME_SIZE);
        }
    }
    columns->count = kept;
}

bool pw_labels_describe(const pw_text_span *lines, size_t count, pw_table *table)
{
    pw_signal_list *columns = &table->columns;
    size_t uses[PW_MAX_SIGNALS] = {0};
    size_t most_uses = 0;
    size_t labelled = 0;
    size_t written = 0;
    for (size_t i = 0; i < count; i++) {
        pw_labelled_value values[PW_MOST_LABELS];
        size_t found = pw_labels_read(lines[i], values);
        written += lines[i].start != lines[i].end;
        labelled += found > 0;
        for (size_t v = 0; v < found; v++) {
            int column = pw_labels_find(columns, values[v].label);
            if (column < 0 && columns->count < PW_MAX_SIGNALS) {
                column = (int)columns->count++;
                pw_text_span_to_utf8(spell_out(values[v].label), columns->names[column],
                                     PW_NAME_SIZE);
            }
            if (column >= 0 && ++uses[column] > most_uses) {
                most_uses = uses[column];
            }
        }
    }
    /* A long preamble of settings has labels too, but none of them twice. */
    if (labelled * 2 <= written || most_uses < 2) {
        columns->count = 0;
        return false;
    }
    keep_common(columns, uses, most_uses);
    columns->is_labelled = true;
    table->has_line_per_value = columns->count > 1 && labelled * 2 >= most_uses * 3;
    table->dialect.delimiter = ',';
    return true;
}
