#include "server/analyze/study.h"

#include <fts.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/analyze/console.h"
#include "server/analyze/summary.h"
#include "support/memory.h"

enum {
    MOST_FILES = 1000000,
    MOST_THREADS = 32, /* EDFlib holds 64 files open */
    /* An analysis keeps its buffers on the stack, and musl gives a thread only 128 KiB. */
    STACK_SIZE = 8 << 20,
};

typedef struct {
    char *path;
    char *row; /* NULL until it is analysed, and once it is written */
    char *warnings;
} study_file;

typedef struct {
    const pw_analyze_options *options;
    FILE *out;
    study_file *files;
    size_t count;

    pthread_mutex_t lock; /* over the rest, and over each file's row */
    pw_console console;
    size_t started;
    size_t finished;
    size_t written;
    size_t failed;
    pw_error last_error;
} study;

static bool has_ending(const char *name, size_t length, const char *ending)
{
    size_t size = strlen(ending);
    return length > size && strncasecmp(name + length - size, ending, size) == 0;
}

/* A WFDB record counts once, by its header. */
static bool is_recording(const char *name)
{
    static const char *const ENDINGS[] = {".csv", ".tsv", ".txt", ".log",  ".edf",
                                          ".bdf", ".rec", ".hea", ".vital"};
    size_t length = strlen(name);
    length -= has_ending(name, length, ".gz") ? strlen(".gz") : 0;
    for (size_t i = 0; i < PW_COUNT_OF(ENDINGS); i++) {
        if (has_ending(name, length, ENDINGS[i])) {
            return true;
        }
    }
    return false;
}

static bool add_file(study *self, const char *path, pw_error *error)
{
    if (self->count == MOST_FILES) {
        return PW_FAIL(error, "a study can have %d files; name a smaller folder", MOST_FILES);
    }
    if ((self->count & (self->count + 1)) == 0) {
        self->files = pw_reallocate(self->files, 2 * (self->count + 1) * sizeof *self->files);
    }
    size_t size = strlen(path) + 1;
    self->files[self->count++] = (study_file){.path = memcpy(pw_allocate(size), path, size)};
    return true;
}

static int by_name(const FTSENT **one, const FTSENT **other)
{
    return strverscmp((*one)->fts_name, (*other)->fts_name);
}

/* What cannot be opened is added too, so that it gets its row. */
static bool add_path(study *self, char *path, pw_error *error)
{
    FTS *walk = fts_open((char *[]){path, NULL}, FTS_LOGICAL | FTS_NOCHDIR, by_name);
    if (walk == NULL) {
        return add_file(self, path, error);
    }
    bool ok = true;
    for (FTSENT *entry; ok && (entry = fts_read(walk)) != NULL;) {
        bool is_named = entry->fts_level == FTS_ROOTLEVEL;
        bool is_folder =
            entry->fts_info == FTS_D || entry->fts_info == FTS_DP || entry->fts_info == FTS_DC;
        if (!is_named && entry->fts_name[0] == '.') {
            fts_set(walk, entry, FTS_SKIP);
        } else if (!is_folder &&
                   (is_named || entry->fts_info == FTS_DNR ||
                    (entry->fts_info != FTS_DEFAULT && is_recording(entry->fts_name)))) {
            ok = add_file(self, entry->fts_path, error);
        }
    }
    fts_close(walk);
    return ok;
}

static FILE *open_text(char **text, size_t *size)
{
    FILE *stream = open_memstream(text, size);
    if (stream == NULL) {
        abort(); /* memory is gone, as in pw_allocate */
    }
    return stream;
}

/* A fault part of the way through leaves no figures, which would pass for the whole file's. */
static bool analyse(const study *self, study_file *file, pw_error *error)
{
    pw_analyze_options options = *self->options;
    options.path = file->path;
    size_t row_size = 0;
    size_t warnings_size = 0;
    FILE *row = open_text(&file->row, &row_size);
    FILE *warnings = open_text(&file->warnings, &warnings_size);
    bool ok = pw_analyze(&options, row, warnings, error);
    if (!ok) {
        rewind(row);
        pw_summary_write_failure(row, file->path, error->message);
        fputc('\0', row);
        bool is_named = strncmp(error->message, file->path, strlen(file->path)) == 0;
        if (self->count > 1) {
            fprintf(warnings, "pulseward: warning: %s%s%s\n", is_named ? "" : file->path,
                    is_named ? "" : ": ", error->message);
        }
    }
    fclose(row);
    fclose(warnings);
    return ok;
}

static void write_finished(study *self)
{
    for (; self->written < self->count && self->files[self->written].row != NULL; self->written++) {
        study_file *file = &self->files[self->written];
        pw_console_wipe(&self->console);
        fputs(file->warnings, self->console.stream);
        fputs(file->row, self->out);
        free(file->row);
        free(file->warnings);
        file->row = file->warnings = NULL;
    }
    fflush(self->out);
    pw_console_count_files(&self->console, self->finished, self->count);
}

static void *work(void *context)
{
    study *self = context;
    pthread_mutex_lock(&self->lock);
    while (self->started < self->count && !ferror(self->out)) {
        size_t index = self->started++;
        study_file file = self->files[index];
        pthread_mutex_unlock(&self->lock);
        pw_error error;
        bool ok = analyse(self, &file, &error);
        pthread_mutex_lock(&self->lock);
        self->files[index] = file;
        self->finished++;
        if (!ok) {
            self->failed++;
            self->last_error = error;
        }
        write_finished(self);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

/* The caller's thread works too, so a thread that cannot be started only costs time. */
static void work_on_all_cores(study *self)
{
    cpu_set_t cores;
    size_t wanted = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
    pthread_t threads[MOST_THREADS - 1];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    size_t count = 0;
    while (count + 1 < wanted && count + 1 < self->count && count < PW_COUNT_OF(threads) &&
           pthread_create(&threads[count], &attributes, work, self) == 0) {
        count++;
    }
    pthread_attr_destroy(&attributes);
    work(self);
    while (count > 0) {
        pthread_join(threads[--count], NULL);
    }
}

static bool run(study *self, pw_error *error)
{
    if (self->count == 0) {
        return PW_FAIL(error,
                       "found no recordings: a folder is searched for names that end in "
                       ".csv, .tsv, .txt, .log, .edf, .bdf, .rec, .hea or .vital, gzipped or not");
    }
    pw_summary_write_names(self->out);
    pw_console_count_files(&self->console, 0, self->count);
    work_on_all_cores(self);
    pw_console_wipe(&self->console);
    if (fflush(self->out) != 0 || ferror(self->out)) {
        return PW_FAIL(error, "cannot write the table; check the room on its disk");
    }
    if (self->failed == self->count) {
        *error = self->last_error;
        return self->count > 1 &&
               PW_FAIL(error, "none of the %zu files could be analysed", self->count);
    }
    if (self->failed > 0) {
        pw_console_warn(&self->console,
                        "%zu of %zu files could not be analysed; see the column error",
                        self->failed, self->count);
    }
    return true;
}

bool pw_analyze_study(const pw_analyze_options *options, char *const *paths, size_t path_count,
                      FILE *out, FILE *messages, pw_error *error)
{
    study self = {.options = options,
                  .out = out,
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .console = pw_console_make(messages, out)};
    bool ok = true;
    for (size_t i = 0; ok && i < path_count; i++) {
        ok = add_path(&self, paths[i], error);
    }
    if (ok && self.count > 1 && options->report_path != NULL) {
        ok = PW_FAIL(error, "--report is of one recording; leave it out, or name one file");
    }
    ok = ok && run(&self, error);
    for (size_t i = 0; i < self.count; i++) {
        free(self.files[i].path);
        free(self.files[i].row);
        free(self.files[i].warnings);
    }
    free(self.files);
    return ok;
}
