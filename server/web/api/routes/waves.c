/* An admission's stored waveforms, drawn again off the loop. */
#include "server/record/review/redraw.h"
#include "server/record/store/recorder.h"
#include "server/web/api/record.h"
#include "server/web/api/routes.h"
#include "support/clock.h"
#include "support/memory.h"

enum {
    DEFAULT_SPAN_MS = 30 * 1000,
    /* Drawings share libuv's four threads with the hashing of passwords. */
    MAX_DRAWINGS = 16,
};

/* The call's state. */
typedef struct {
    uv_work_t work;
    pw_call *call;
    pw_time_span span;
    bool raw;
    pw_result rows;
    bool drawn;
    pw_buffer json;
    pw_error error;
} drawing;

static void draw(uv_work_t *work)
{
    drawing *self = PW_CONTAINER_OF(work, drawing, work);
    self->drawn = pw_redraw(&self->rows, self->span, self->raw, &self->json, &self->error);
    pw_result_free(&self->rows);
}

static void send_drawing(uv_work_t *work, int status)
{
    (void)status;
    drawing *self = PW_CONTAINER_OF(work, drawing, work);
    pw_buffer json = self->json;
    self->call->api->drawing_count--;
    if (self->drawn) {
        pw_call_reply_bytes(self->call, 200, "application/json", json.data, json.size);
    } else {
        pw_call_refuse(self->call, 500, "%s", self->error.message);
    }
    pw_buffer_free(&json);
}

static void on_chunks(pw_call *call, const pw_result *result)
{
    drawing *self = call->state;
    if (call->api->drawing_count == MAX_DRAWINGS || !pw_result_copy(&self->rows, result)) {
        pw_call_refuse(call, 503, "Too many waveforms are being drawn; try again shortly.");
        return;
    }
    call->api->drawing_count++;
    uv_queue_work(call->api->loop, &self->work, draw, send_drawing);
}

static void read_chunks(pw_call *call, pw_admission_record record)
{
    int64_t raw = 0;
    if (!pw_call_integer(call, "raw", 0, 1, &raw)) {
        return;
    }
    if (record.span.to_ms > pw_wall_ms() - PW_RECORDER_CHUNK_MS) {
        pw_ward_flush_waves(call->api->ward, record.admission_id);
    }
    drawing *self = call->state = pw_allocate(sizeof *self);
    self->call = call;
    self->span = record.span;
    self->raw = raw;
    pw_query query = pw_redraw_query(record.admission_id, record.span);
    pw_call_query(call, &query, on_chunks);
}

void pw_handle_waves(pw_call *call)
{
    pw_admission_record_open(call, (pw_frame_span_rule){DEFAULT_SPAN_MS, PW_REDRAW_MAX_SPAN_MS},
                             read_chunks);
}
