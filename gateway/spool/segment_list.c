#include "gateway/spool/segment_list.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/file.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

static pw_segment *grow(pw_segment_list *list)
{
    list->segments = pw_reallocate(list->segments, (list->count + 1) * sizeof *list->segments);
    list->segments[list->count] = (pw_segment){0};
    return &list->segments[list->count++];
}

/* A folder for each stream, since the files of two streams may have the same name. */
static void set_aside(const pw_segment_list *list, const char *name, const pw_descriptor *stream)
{
    pw_path folder = pw_path_format("%s/set-aside/%s-%016" PRIx64, list->path, stream->gateway_id,
                                    stream->boot_id);
    if (!pw_file_exists(folder.text)) {
        pw_log(PW_LOG_WARNING,
               "%s holds samples of gateway %s, which are not sent but set aside in %s; to have "
               "them stored, move them to that gateway's spool",
               list->path, stream->gateway_id, folder.text);
    }
    pw_error error;
    if (!pw_folder_make(folder.text, S_IRWXU, &error)) {
        pw_log(PW_LOG_ERROR, "%s; %s stays where it is", error.message, name);
    } else if (renameat(list->folder, name, AT_FDCWD,
                        pw_path_format("%s/%s", folder.text, name).text) != 0) {
        pw_log(PW_LOG_ERROR, "cannot move %s/%s: %s", list->path, name, strerror(errno));
    }
}

static bool recover(pw_segment_list *list, const char *name, uint64_t serial,
                    const char *gateway_id, pw_error *error)
{
    pw_segment *segment = grow(list);
    segment->serial = serial;
    list->next_serial = serial + 1;
    int failure = pw_segment_load(segment, list->folder);
    if (failure != 0) {
        /* The patient must be monitored all the same, and the file may yet be saved. */
        pw_log(PW_LOG_ERROR, "cannot read %s/%s: %s; its samples are not sent", list->path, name,
               strerror(failure));
        list->count--;
        return true;
    }
    pw_segment_state state = pw_segment_survey(segment);
    /* A file that names no gateway is from an older version. The server judges whose it is. */
    pw_descriptor stream;
    bool is_foreign = pw_segment_descriptor(segment, &stream) && stream.gateway_id[0] != '\0' &&
                      strcmp(stream.gateway_id, gateway_id) != 0;
    pw_segment_unload(segment);
    segment->synced = segment->written;
    if (state == PW_SEGMENT_OTHER_VERSION) {
        return PW_FAIL(error,
                       "%s/%s is from another version; let that version send it, or move it away",
                       list->path, name);
    }
    if (is_foreign) {
        set_aside(list, name, &stream);
        list->count--;
        return true;
    }
    if (state == PW_SEGMENT_DAMAGED) {
        pw_log(PW_LOG_ERROR, "%s/%s is damaged, and some of its samples are lost; check the disk",
               list->path, name);
    }
    if (segment->first == segment->end) {
        pw_segment_list_remove(list, list->count - 1);
    }
    return true;
}

static bool recover_all(pw_segment_list *list, const char *gateway_id, pw_error *error)
{
    struct dirent **entries;
    int count = scandir(list->path, &entries, NULL, alphasort);
    if (count < 0) {
        return PW_FAIL(error, "cannot list %s: %s", list->path, strerror(errno));
    }
    bool recovered = true;
    for (int i = 0; i < count; i++) {
        uint64_t serial;
        if (recovered && pw_segment_serial_of(entries[i]->d_name, &serial)) {
            recovered = recover(list, entries[i]->d_name, serial, gateway_id, error);
        }
        free(entries[i]);
    }
    free(entries);
    return recovered;
}

bool pw_segment_list_open(pw_segment_list *list, const char *path, const char *gateway_id,
                          pw_error *error)
{
    *list = (pw_segment_list){.folder = -1};
    pw_text_copy(list->path, sizeof list->path, path);
    if (!pw_folder_make(path, S_IRWXU, error)) {
        return false;
    }
    list->folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (list->folder < 0 || access(path, W_OK) != 0) {
        return PW_FAIL(error, "cannot write in %s: %s; correct [spool] folder", path,
                       strerror(errno));
    }
    if (flock(list->folder, LOCK_EX | LOCK_NB) != 0) {
        return PW_FAIL(error, "another gateway uses %s; stop it, or change [spool] folder", path);
    }
    return recover_all(list, gateway_id, error);
}

/* False while the disk is still at it. */
static bool finish_sync(pw_segment_list *list)
{
    if (!list->syncing) {
        return true;
    }
    int failure = aio_error(&list->sync);
    if (failure == EINPROGRESS) {
        return false;
    }
    if (aio_return(&list->sync) != 0) {
        pw_log(PW_LOG_ERROR, "cannot sync %s: %s; check the disk", list->path, strerror(failure));
    }
    close(list->sync.aio_fildes);
    list->syncing = false;
    return true;
}

static void start_sync(pw_segment_list *list, pw_segment *segment)
{
    int file = openat(list->folder, pw_segment_name_of(segment->serial).text, O_WRONLY | O_CLOEXEC);
    list->sync = (struct aiocb){.aio_fildes = file, .aio_sigevent.sigev_notify = SIGEV_NONE};
    list->syncing = file >= 0 && aio_fsync(O_SYNC, &list->sync) == 0;
    if (file >= 0 && !list->syncing) {
        close(file);
    }
    segment->synced = segment->written;
}

bool pw_segment_list_sync(pw_segment_list *list)
{
    if (!finish_sync(list)) {
        return false;
    }
    for (size_t i = 0; i < list->count; i++) {
        if (list->segments[i].synced < list->segments[i].written) {
            start_sync(list, &list->segments[i]);
            return i + 1 == list->count;
        }
    }
    return true;
}

void pw_segment_list_close(pw_segment_list *list)
{
    while (!pw_segment_list_sync(list) || list->syncing) {
        if (list->syncing) {
            aio_suspend((const struct aiocb *[]){&list->sync}, 1, NULL);
        }
    }
    for (size_t i = 0; i < list->count; i++) {
        pw_segment_unload(&list->segments[i]);
    }
    if (list->folder >= 0) {
        close(list->folder);
    }
    free(list->segments);
}

pw_segment *pw_segment_list_add(pw_segment_list *list, const pw_descriptor *descriptor,
                                uint64_t first)
{
    pw_segment *segment = grow(list);
    pw_segment_begin(segment, list->next_serial++, descriptor, first);
    return segment;
}

void pw_segment_list_remove(pw_segment_list *list, size_t index)
{
    pw_segment *segment = &list->segments[index];
    unlinkat(list->folder, pw_segment_name_of(segment->serial).text, 0);
    pw_segment_unload(segment);
    list->count--;
    memmove(segment, segment + 1, (list->count - index) * sizeof *segment);
}
