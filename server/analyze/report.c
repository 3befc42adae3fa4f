#include "server/analyze/report.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "support/embedded.h"
#include "support/memory.h"

extern const pw_embedded_set pw_report_files;

static const pw_output *const OUTPUTS[] = {&pw_vitals_output, &pw_alarms_output, &pw_waves_output};

enum {
    TABLE_COUNT = PW_COUNT_OF(OUTPUTS)
};

struct pw_html_report {
    const char *path;
    FILE *page;
    struct {
        FILE *file;
        void *state;
    } tables[TABLE_COUNT];
};

static bool fail_to_write(const pw_html_report *report, pw_error *error)
{
    return PW_FAIL(error, "cannot write %s (%s); check the folder and the room on its disk",
                   report->path, strerror(errno));
}

/* The page reads the tables as they are without any option. */
static pw_analysis view_of(const pw_analysis *analysis)
{
    pw_analysis view = *analysis;
    view.style = (pw_table_style){0};
    return view;
}

static bool begin(pw_html_report *report, const pw_analysis *analysis)
{
    report->page = fopen(report->path, "we");
    pw_analysis view = view_of(analysis);
    for (size_t i = 0; i < TABLE_COUNT && report->page != NULL; i++) {
        view.out = report->tables[i].file = tmpfile();
        report->tables[i].state = pw_allocate(OUTPUTS[i]->state_size + 1);
        if (view.out == NULL) {
            return false;
        }
        OUTPUTS[i]->begin(report->tables[i].state, &view);
    }
    return report->page != NULL;
}

pw_html_report *pw_html_report_create(const char *path, const pw_analysis *analysis,
                                      pw_error *error)
{
    pw_html_report *report = pw_allocate(sizeof *report);
    report->path = path;
    if (!begin(report, analysis)) {
        fail_to_write(report, error);
        pw_html_report_destroy(report);
        return NULL;
    }
    return report;
}

void pw_html_report_destroy(pw_html_report *report)
{
    if (report == NULL) {
        return;
    }
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        if (report->tables[i].file != NULL) {
            fclose(report->tables[i].file);
        }
        free(report->tables[i].state);
    }
    if (report->page != NULL) {
        fclose(report->page);
    }
    free(report);
}

void pw_html_report_step(pw_html_report *report, const pw_analysis *analysis)
{
    pw_analysis view = view_of(analysis);
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        view.out = report->tables[i].file;
        OUTPUTS[i]->step(report->tables[i].state, &view);
    }
}

static void write_as_text(FILE *page, const char *text)
{
    for (; *text != '\0'; text++) {
        if (strchr("<>&\"'", *text) != NULL) {
            fprintf(page, "&#%d;", *text);
        } else {
            fputc(*text, page);
        }
    }
}

static void write_labels(FILE *page)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const pw_metric_info *info = &pw_metrics[metric];
        fprintf(page, "%s\t%s%s\t%s\n", info->name, info->label,
                info->investigational ? " (investigational)" : "", info->unit);
    }
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (pw_alarm_exists(kind)) {
            const pw_alarm_info *info = pw_alarm_describe(kind);
            fprintf(page, "%s\t%s\t\n", info->name, info->label);
        }
    }
}

static bool write_table(pw_html_report *report, size_t index, const pw_analysis *analysis)
{
    pw_analysis view = view_of(analysis);
    view.out = report->tables[index].file;
    if (OUTPUTS[index]->end != NULL) {
        OUTPUTS[index]->end(report->tables[index].state, &view);
    }
    if (fseek(view.out, 0, SEEK_SET) != 0) {
        return false;
    }
    char chunk[BUFSIZ];
    size_t count = 0;
    while ((count = fread(chunk, 1, sizeof chunk, view.out)) > 0) {
        fwrite(chunk, 1, count, report->page);
    }
    return !ferror(view.out);
}

/* Fills a slot of report.html: the title, the labels, a table, or one of the page's own files. */
static bool fill_slot(pw_html_report *report, const char *slot, const pw_analysis *analysis,
                      const char *title)
{
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        if (strcmp(slot, OUTPUTS[i]->name) == 0) {
            return write_table(report, i, analysis);
        }
    }
    if (strcmp(slot, "title") == 0) {
        write_as_text(report->page, title);
    } else if (strcmp(slot, "labels") == 0) {
        write_labels(report->page);
    } else {
        fputs(pw_embedded_find(&pw_report_files, slot)->data, report->page);
    }
    return true;
}

bool pw_html_report_finish(pw_html_report *report, const pw_analysis *analysis, const char *title,
                           pw_error *error)
{
    const char *rest = pw_embedded_find(&pw_report_files, "page/report.html")->data;
    bool ok = true;
    for (const char *open; ok && (open = strstr(rest, "{{")) != NULL;) {
        fwrite(rest, 1, (size_t)(open - rest), report->page);
        const char *name = open + strlen("{{");
        int length = (int)strcspn(name, "}");
        char slot[32];
        snprintf(slot, sizeof slot, "%.*s", length, name);
        ok = fill_slot(report, slot, analysis, title);
        rest = name + length + strlen("}}");
    }
    fputs(rest, report->page);
    return (ok && fflush(report->page) == 0 && !ferror(report->page)) ||
           fail_to_write(report, error);
}
