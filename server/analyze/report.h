/*
 * `analyze --report`: one page of waves, trends and alarms that needs nothing but a browser.
 * Its tables wait in temporary files until the end, so memory does not grow with the recording.
 */
#ifndef PW_SERVER_ANALYZE_REPORT_H
#define PW_SERVER_ANALYZE_REPORT_H

#include <stdbool.h>

#include "server/analyze/output.h"
#include "support/error.h"

typedef struct pw_html_report pw_html_report;

/* Creates the file at once, so that a bad path costs no waiting. The path is borrowed. */
pw_html_report *pw_html_report_create(const char *path, const pw_analysis *analysis,
                                      pw_error *error);
void pw_html_report_destroy(pw_html_report *report);

void pw_html_report_step(pw_html_report *report, const pw_analysis *analysis);

/* Writes the page. The title may be any text. */
bool pw_html_report_finish(pw_html_report *report, const pw_analysis *analysis, const char *title,
                           pw_error *error);

#endif
