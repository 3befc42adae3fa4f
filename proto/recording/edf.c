/* EDF, EDF+, BDF and BDF+ as a recording, through EDFlib. */
#include <edflib.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "proto/recording/edf_copy.h"
#include "proto/recording/edf_header.h"
#include "proto/recording/format.h"
#include "proto/recording/marks.h"
#include "support/file.h"
#include "support/text.h"

enum {
    ONSET_SAMPLES = 16 /* of the annotation signal: enough bytes for any record's time */
};

typedef struct {
    int signal;
    int64_t missing; /* samples to give before those of the current record */
    int64_t left;    /* of the current record */
} edf_lane;

typedef struct {
    const pw_warner *warner;
    FILE *copy; /* NULL if the file is read in place */
    bool is_open;
    struct edf_hdr_struct header;
    int onset_signal; /* the annotations that time each record of EDF+D; else -1 */
    double first_onset_s;
    double elapsed_records; /* gaps included */
    int64_t records_read;
    unsigned gaps_told;
    size_t lane_count;
    edf_lane lanes[PW_MAX_CHANNELS];
} edf_file;

/* EDFlib keeps one table of its open files. */
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;

static bool try_open(edf_file *edf, const char *path)
{
    pthread_mutex_lock(&library_lock);
    edf->is_open = edfopen_file_readonly(path, &edf->header, EDFLIB_DO_NOT_READ_ANNOTATIONS) == 0;
    pthread_mutex_unlock(&library_lock);
    return edf->is_open;
}

/* By descriptor, since EDFlib refuses a path that it has open already, as two beds might. */
static bool open_file(edf_file *edf, pw_input *input, pw_error *error)
{
    if (input->size > 0 && try_open(edf, pw_path_format("/dev/fd/%d", input->descriptor).text)) {
        return true;
    }
    edf->copy = pw_edf_copy(input, edf->warner, error);
    if (edf->copy == NULL) {
        return false;
    }
    if (try_open(edf, pw_path_format("/dev/fd/%d", fileno(edf->copy)).text)) {
        return true;
    }
    return edf->header.filetype == EDFLIB_MAXFILES_REACHED
               ? PW_FAIL(error, "too many EDF files are open; replay fewer in one process")
               : PW_FAIL(error, "its header breaks the rules of EDF; EDFbrowser can show how");
}

static double record_s(const edf_file *edf)
{
    return (double)edf->header.datarecord_duration / EDFLIB_TIME_DIMENSION;
}

/* Annotations get no name, and so are never chosen. */
static void list_signals(edf_file *edf, bool discontinuous, pw_signal_list *list)
{
    edf->onset_signal = -1;
    list->count = (size_t)fmin(edf->header.edfsignals, PW_MAX_SIGNALS);
    for (int i = edf->header.edfsignals; i-- > 0;) {
        const struct edf_param_struct *signal = &edf->header.signalparam[i];
        if (strcmp(signal->label + 1, "DF Annotations ") == 0) {
            edf->onset_signal = discontinuous ? i : -1;
        } else if (i < PW_MAX_SIGNALS) {
            pw_text_copy(list->names[i], PW_NAME_SIZE, signal->label);
            pw_text_copy(list->units[i], PW_UNIT_SIZE, signal->physdimension);
            pw_name_trim(list->names[i]);
            pw_name_trim(list->units[i]);
        }
    }
}

static bool edf_open(void *state, const pw_recording_source *source, pw_selection *selection,
                     pw_layout *layout, pw_error *error)
{
    edf_file *edf = state;
    edf->warner = source->warner;
    *source->start_s = pw_edf_start_s(source->input);
    if (!open_file(edf, source->input, error)) {
        return false;
    }
    pw_signal_list list = {.all_waves = true};
    list_signals(edf, pw_edf_is_discontinuous(source->input), &list);
    if (!pw_select(&list, source->options, source->warner, selection, layout, error)) {
        return false;
    }
    edf->lane_count = layout->count;
    for (size_t c = 0; c < layout->count; c++) {
        edf->lanes[c].signal = (int)selection->signals[c];
        const struct edf_param_struct *signal = &edf->header.signalparam[selection->signals[c]];
        double step = (signal->phys_max - signal->phys_min) / (signal->dig_max - signal->dig_min);
        pw_channel *channel = &layout->channels[c];
        channel->rate_hz = (double)signal->smp_in_datarecord * EDFLIB_TIME_DIMENSION /
                           (double)edf->header.datarecord_duration;
        channel->scale = fabs(step);
        channel->offset = signal->phys_max - step * signal->dig_max;
    }
    return true;
}

/* The time that opens the next record's annotations, whose bytes EDFlib gives as samples. */
static double read_onset_s(const edf_file *edf)
{
    const struct edf_param_struct *signal = &edf->header.signalparam[edf->onset_signal];
    size_t width = edf->header.filetype == EDFLIB_FILETYPE_BDF ? 3 : 2;
    int samples[ONSET_SAMPLES] = {0};
    edfseek(edf->header.handle, edf->onset_signal, edf->records_read * signal->smp_in_datarecord,
            EDFSEEK_SET);
    edfread_digital_samples(edf->header.handle, edf->onset_signal,
                            (int)fmin(ONSET_SAMPLES, signal->smp_in_datarecord), samples);
    char text[3 * ONSET_SAMPLES + 1] = "";
    for (size_t i = 0; i < width * ONSET_SAMPLES; i++) {
        text[i] = (char)((unsigned)samples[i / width] >> (8 * (i % width)));
    }
    return strtod(text, NULL);
}

/* How many records' time passed unrecorded before the next one. */
static bool measure_gap(edf_file *edf, double *gap, pw_error *error)
{
    double onset_s = read_onset_s(edf);
    if (edf->records_read == 0) {
        edf->first_onset_s = onset_s;
    }
    double now_s = edf->elapsed_records * record_s(edf);
    double gap_s = onset_s - edf->first_onset_s - now_s;
    if (!(gap_s > -record_s(edf) / 2 && gap_s <= PW_LONGEST_GAP_S)) {
        return PW_FAIL(error, "at %.3f s the time jumps by %g s; split the file there", now_s,
                       gap_s);
    }
    *gap = gap_s > 0.5 / PW_MAX_RATE_HZ ? gap_s / record_s(edf) : 0;
    if (*gap > 0) {
        pw_warn_sparingly(edf->warner, &edf->gaps_told, "has a gap of %.3f s at %.3f s", gap_s,
                          now_s);
    }
    return true;
}

static bool start_record(edf_file *edf, pw_error *error)
{
    double gap = 0;
    if (edf->onset_signal >= 0 && !measure_gap(edf, &gap, error)) {
        return false;
    }
    for (size_t c = 0; c < edf->lane_count; c++) {
        edf_lane *each = &edf->lanes[c];
        int count = edf->header.signalparam[each->signal].smp_in_datarecord;
        each->missing +=
            llround((edf->elapsed_records + gap) * count) - llround(edf->elapsed_records * count);
        each->left += count;
    }
    edf->elapsed_records += gap + 1;
    edf->records_read++;
    return true;
}

static void blank_missing(const struct edf_param_struct *signal, double *values, int count)
{
    if (strncmp(signal->prefilter, PW_EDF_MISSING_MARK, strlen(PW_EDF_MISSING_MARK)) != 0) {
        return;
    }
    double step = (signal->phys_max - signal->phys_min) / (signal->dig_max - signal->dig_min);
    for (int i = 0; i < count; i++) {
        if (fabs(values[i] - signal->phys_min) < fabs(step) / 2) {
            values[i] = NAN;
        }
    }
}

static bool read_lane(edf_file *edf, size_t c, pw_recording_block *block, pw_error *error)
{
    edf_lane *each = &edf->lanes[c];
    size_t missing = (size_t)fmin((double)each->missing, (double)pw_recording_block_room(block, c));
    pw_recording_block_add_missing(block, c, missing);
    each->missing -= (int64_t)missing;

    int count = (int)fmin((double)each->left, (double)pw_recording_block_room(block, c));
    if (count > 0 && edfread_physical_samples(edf->header.handle, each->signal, count,
                                              &block->values[c][block->counts[c]]) != count) {
        return PW_FAIL(error, "data record %lld cannot be read", (long long)edf->records_read);
    }
    blank_missing(&edf->header.signalparam[each->signal], &block->values[c][block->counts[c]],
                  count);
    block->counts[c] += (size_t)count;
    each->left -= count;
    return true;
}

static bool edf_read(void *state, pw_recording_block *block, pw_error *error)
{
    edf_file *edf = state;
    for (;;) {
        for (size_t c = 0; c < edf->lane_count; c++) {
            if (!read_lane(edf, c, block, error)) {
                return false;
            }
        }
        if (pw_recording_block_is_full(block) ||
            edf->records_read == edf->header.datarecords_in_file) {
            return true;
        }
        if (!start_record(edf, error)) {
            return false;
        }
    }
}

static double edf_progress(const void *state)
{
    const edf_file *edf = state;
    return (double)edf->records_read / (double)edf->header.datarecords_in_file;
}

static void edf_close(void *state)
{
    edf_file *edf = state;
    if (edf->is_open) {
        pthread_mutex_lock(&library_lock);
        edfclose_file(edf->header.handle);
        pthread_mutex_unlock(&library_lock);
    }
    if (edf->copy != NULL) {
        fclose(edf->copy);
    }
}

const pw_format pw_edf_format = {
    .state_size = sizeof(edf_file),
    .open = edf_open,
    .read = edf_read,
    .progress = edf_progress,
    .close = edf_close,
};
