#include "server/web/api/download.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "support/log.h"
#include "support/memory.h"

enum {
    BACKGROUND_NICENESS = 10
};

struct pw_download {
    pw_download **slot;         /* in the api */
    pw_call *call;              /* until the answer begins */
    pw_http_exchange *exchange; /* from then on */
    uv_pipe_t pipe;
    char piece[32 * 1024];

    pthread_t thread;
    pw_export_options options;
    atomic_bool cancelled;
    FILE *out;
    char file_name_text[128];
    /* The thread sets this before its first byte. It is atomic because C knows nothing of pipes. */
    const char *_Atomic file_name;
    /* It sets these before it ends. */
    bool succeeded;
    pw_error error;

    char connection[];
};

static void *run(void *argument)
{
    pw_download *self = argument;
    /* On two cores, an export must give way to the alarms. */
    setpriority(PRIO_PROCESS, (id_t)gettid(), BACKGROUND_NICENESS);
    pw_export *export = pw_export_open(&self->options, &self->error);
    if (export != NULL) {
        snprintf(self->file_name_text, sizeof self->file_name_text, "%s%s", pw_export_name(export),
                 self->options.format->suffix);
        self->file_name = self->file_name_text;
        self->succeeded = pw_export_write(export, self->out, &self->error);
    }
    pw_export_close(export);
    fclose(self->out);
    return NULL;
}

static void destroy(uv_handle_t *handle)
{
    free(handle->data);
}

static void release(pw_download *self)
{
    *self->slot = NULL;
    uv_close((uv_handle_t *)&self->pipe, destroy);
}

static void finish(pw_download *self)
{
    pthread_join(self->thread, NULL);
    if (self->call != NULL) {
        pw_call_refuse(self->call, 409, "%s.", self->error.message);
    } else if (self->succeeded && !self->cancelled) {
        pw_http_end(self->exchange);
    } else {
        pw_log(PW_LOG_WARNING, "an export was cut short: %s",
               self->cancelled ? "it was cancelled" : self->error.message);
        pw_http_abandon(self->exchange);
    }
    release(self);
}

static void begin_answer(pw_download *self)
{
    self->exchange = pw_call_release(self->call);
    self->call = NULL;
    pw_http_add_header(self->exchange, "Content-Disposition", "attachment; filename=\"%s\"",
                       self->file_name);
    pw_http_begin(self->exchange, 200, self->options.format->media_type);
}

static void lend_piece(uv_handle_t *handle, size_t wanted, uv_buf_t *buffer)
{
    (void)wanted;
    pw_download *self = handle->data;
    *buffer = uv_buf_init(self->piece, sizeof self->piece);
}

static void on_room(void *context, bool open);

/* Once cancelled, the pipe is still read to its end, so that the thread never blocks on it. */
static void on_piece(uv_stream_t *pipe, ssize_t size, const uv_buf_t *buffer)
{
    pw_download *self = pipe->data;
    if (size < 0) {
        finish(self);
    } else if (size > 0) {
        if (self->call != NULL) {
            begin_answer(self);
        }
        uv_read_stop(pipe);
        pw_http_write(self->exchange, buffer->base, (size_t)size);
        pw_http_await_room(self->exchange, on_room, self);
    }
}

static void on_room(void *context, bool open)
{
    pw_download *self = context;
    if (!open) {
        self->cancelled = true;
    }
    uv_read_start((uv_stream_t *)&self->pipe, lend_piece, on_piece);
}

static bool start_thread(pw_download *self)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return false;
    }
    uv_pipe_open(&self->pipe, ends[0]);
    self->out = fdopen(ends[1], "w");
    if (self->out == NULL) {
        close(ends[1]);
        return false;
    }
    if (pthread_create(&self->thread, NULL, run, self) != 0) {
        fclose(self->out);
        return false;
    }
    return true;
}

static pw_download **free_slot(pw_api *api)
{
    for (size_t i = 0; i < PW_COUNT_OF(api->downloads); i++) {
        if (api->downloads[i] == NULL) {
            return &api->downloads[i];
        }
    }
    return NULL;
}

void pw_download_start(pw_call *call, const pw_export_options *options)
{
    pw_download **slot = free_slot(call->api);
    if (slot == NULL) {
        pw_call_refuse(call, 503, "%zu exports are under way; try again when one has ended.",
                       PW_COUNT_OF(call->api->downloads));
        return;
    }
    const char *connection = pw_store_connection(call->api->store);
    pw_download *self = *slot = pw_allocate(sizeof *self + strlen(connection) + 1);
    self->slot = slot;
    self->call = call;
    self->options = *options;
    self->options.connection = memcpy(self->connection, connection, strlen(connection) + 1);
    self->options.cancelled = &self->cancelled;
    uv_pipe_init(call->api->loop, &self->pipe, false);
    self->pipe.data = self;
    if (!start_thread(self)) {
        pw_call_refuse(call, 503, "The server is short of files or threads; try again later.");
        release(self);
        return;
    }
    on_room(self, true);
}

void pw_download_cancel_all(pw_api *api)
{
    for (size_t i = 0; i < PW_COUNT_OF(api->downloads); i++) {
        if (api->downloads[i] != NULL) {
            api->downloads[i]->cancelled = true;
        }
    }
}
