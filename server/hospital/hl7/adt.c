#include "server/hospital/hl7/adt.h"

#include <stdio.h>
#include <string.h>

#include "server/hospital/hl7/adt_events.h"
#include "server/hospital/hl7/character_set.h"
#include "server/hospital/hl7/writer.h"
#include "server/record/store/row_id.h"
#include "server/ward/service/status.h"
#include "support/clock.h"

typedef struct {
    pw_buffer text; /* as it is parsed */
    pw_hl7_message message;
    pw_adt_verdict verdict;
    pw_error error;
} adt_exchange;

static pw_adt_verdict apply(pw_ward *ward, const pw_mllp_reader *reader, adt_exchange *adt)
{
    pw_error *error = &adt->error;
    pw_error unreadable;
    bool converted =
        pw_hl7_convert(reader->message.data, reader->message.size, &adt->text, &unreadable);
    bool parsed = pw_hl7_parse(adt->text.data, adt->text.size, &adt->message, error);
    if (!converted) {
        *error = unreadable;
    }
    if (!converted || !parsed) {
        return PW_ADT_BAD_SEGMENT;
    }
    if (reader->too_long) {
        return PW_ADT_REFUSE(error, PW_ADT_BAD_SEGMENT, "the message is longer than %d bytes",
                             PW_MLLP_MAX_MESSAGE);
    }
    if (strcmp(pw_hl7_get(&adt->message, "MSH", 9, 1).text, "ADT") != 0) {
        return PW_ADT_REFUSE(error, PW_ADT_UNSUPPORTED_TYPE, "this port takes only ADT");
    }
    if (strcmp(pw_hl7_get(&adt->message, "MSH", 11, 1).text, "P") != 0) {
        return PW_ADT_REFUSE(error, PW_ADT_UNSUPPORTED_PROCESSING,
                             "MSH-11 must be P: these are real beds");
    }
    return pw_adt_apply_event(ward, pw_ward_servers(ward), &adt->message, error);
}

/* The second letter of MSA-1. A message that could not be taken at all is rejected. */
static char outcome_of(pw_adt_verdict verdict)
{
    if (verdict == PW_ADT_ACCEPTED) {
        return 'A';
    }
    bool unread = verdict == PW_ADT_BAD_SEGMENT ||
                  (verdict >= PW_ADT_UNSUPPORTED_TYPE && verdict < PW_ADT_UNKNOWN_KEY);
    return unread ? 'R' : 'E';
}

/* `level` is C for the commit's acknowledgement, and A for the application's. */
static void acknowledge(const adt_exchange *adt, char level, pw_adt_verdict verdict,
                        const char *facility, pw_buffer *answers)
{
    pw_hl7_value application = pw_hl7_get(&adt->message, "MSH", 3, 1);
    pw_hl7_value their_facility = pw_hl7_get(&adt->message, "MSH", 4, 1);
    pw_hl7_value trigger = pw_hl7_get(&adt->message, "MSH", 9, 2);
    char type[16];
    snprintf(type, sizeof type, "ACK^%.*s^ACK",
             (int)strspn(trigger.text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == 3 ? 3 : 0,
             trigger.text);
    const pw_hl7_header header = {facility, application.text, their_facility.text, pw_row_id_next(),
                                  pw_wall_ms()};
    pw_hl7_writer answer = {0};
    pw_hl7_begin(&answer, &header, type, "");
    pw_hl7_segment(&answer, "MSA");
    pw_hl7_code(&answer, 1, "%c%c", level, outcome_of(verdict));
    pw_hl7_text(&answer, 2, pw_hl7_get(&adt->message, "MSH", 10, 1).text);
    if (verdict != PW_ADT_ACCEPTED) {
        pw_hl7_segment(&answer, "ERR");
        pw_hl7_code(&answer, 3, "%d^^HL70357", (int)verdict);
        pw_hl7_code(&answer, 4, "E");
        pw_hl7_text(&answer, 8, adt->error.message);
    }
    pw_hl7_end(&answer);
    pw_buffer_printf(answers, PW_MLLP_START "%s" PW_MLLP_END, answer.text.data);
    pw_buffer_free(&answer.text);
}

/* By HL7's table 0155: always, on error, on success, or never. */
static bool is_wanted(const char *condition, pw_adt_verdict verdict)
{
    return strcmp(condition, "AL") == 0 ||
           strcmp(condition, verdict == PW_ADT_ACCEPTED ? "SU" : "ER") == 0;
}

bool pw_hl7_apply_adt(pw_ward *ward, const pw_mllp_reader *reader, const char *facility,
                      pw_buffer *answers)
{
    adt_exchange adt = {0};
    pw_adt_verdict verdict = apply(ward, reader, &adt);
    pw_hl7_value commit = pw_hl7_get(&adt.message, "MSH", 15, 1);
    pw_hl7_value application = pw_hl7_get(&adt.message, "MSH", 16, 1);
    bool original_mode = !*commit.text && !*application.text;
    bool answered = original_mode || is_wanted(application.text, verdict);

    /* A sender that hears nothing from the application must learn of a refusal at the commit. */
    pw_adt_verdict committed = answered && outcome_of(verdict) == 'E' ? PW_ADT_ACCEPTED : verdict;
    bool commit_told = is_wanted(commit.text, committed);
    if (commit_told) {
        acknowledge(&adt, 'C', committed, facility, answers);
    }
    if (answered && (committed == PW_ADT_ACCEPTED || !commit_told)) {
        acknowledge(&adt, 'A', verdict, facility, answers);
    }
    pw_buffer_free(&adt.text);
    return verdict == PW_ADT_ACCEPTED;
}
