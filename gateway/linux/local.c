#include "gateway/linux/local.h"

#include <stdlib.h>

#include "gateway/core/describe.h"
#include "support/clock.h"
#include "support/memory.h"

enum {
    /* While it catches up after being held up, the process's other bedsides still get turns. */
    MOST_FRAMES_PER_STEP = 64,
    /* A quarter of the time in which the fastest sensor fills its own buffer. */
    SENSOR_POLL_MS = 20,
};

typedef struct {
    pw_sample_source source;
    pw_local_board board;
    uint64_t boot_id;
    int64_t frame_end_ms; /* of the frame that is being sampled; 0 before the first step */
    pw_core core;
    int32_t room[];
} local;

static void begin(local *self, pw_uplink *uplink)
{
    pw_descriptor descriptor = {.boot_id = self->boot_id, .simulated = self->board.simulated};
    pw_core_describe(&self->core, &descriptor);
    pw_uplink_begin(uplink, &descriptor, 0);
    self->frame_end_ms = pw_monotonic_ms() + PW_FRAME_MS;
}

static int64_t follow_sensor(local *self, pw_uplink *uplink, int64_t now_ms)
{
    self->board.poll(self->board.owner, now_ms);
    pw_inlet_watch(self->board.inlet, now_ms);
    for (const pw_frame *frame; (frame = pw_core_run(&self->core)) != NULL;) {
        pw_uplink_put(uplink, frame, pw_inlet_sampled_ms(self->board.inlet));
    }
    return now_ms + SENSOR_POLL_MS;
}

static int64_t step(pw_sample_source *source, pw_uplink *uplink)
{
    local *self = PW_CONTAINER_OF(source, local, source);
    if (self->frame_end_ms == 0) {
        begin(self, uplink);
    }
    int64_t now_ms = pw_monotonic_ms();
    if (self->board.inlet != NULL) {
        return follow_sensor(self, uplink, now_ms);
    }
    for (int i = 0; i < MOST_FRAMES_PER_STEP && self->frame_end_ms <= now_ms; i++) {
        pw_uplink_put(uplink, pw_core_run(&self->core), self->frame_end_ms);
        self->frame_end_ms += PW_FRAME_MS;
    }
    source->link_is_cut = pw_core_link_is_cut(&self->core);
    return self->frame_end_ms;
}

static void obey(pw_sample_source *source, pw_uplink *uplink, const pw_command *command)
{
    local *self = PW_CONTAINER_OF(source, local, source);
    pw_reply reply = pw_core_obey(&self->core, command);
    pw_uplink_reply(uplink, &reply);
}

static void close_local(pw_sample_source *source)
{
    local *self = PW_CONTAINER_OF(source, local, source);
    pw_core_shut_down(&self->core);
    self->board.close(self->board.owner);
    free(self);
}

pw_sample_source *pw_local_open(const pw_local_board *board, pw_error *error)
{
    size_t room_count = pw_core_room_needed(board->board);
    local *self = pw_allocate(sizeof *self + room_count * sizeof self->room[0]);
    uint64_t boot_id = pw_uplink_new_boot_id();
    if (!pw_core_init(&self->core, board->board, boot_id, self->room, room_count)) {
        pw_error_set(error, "the source must have 1 to %d channels, each of at most %d Hz",
                     PW_MAX_CHANNELS, PW_MAX_RATE_HZ);
    } else {
        self->source = (pw_sample_source){.step = step, .obey = obey, .close = close_local};
        self->board = *board;
        self->boot_id = boot_id;
        return &self->source;
    }
    board->close(board->owner);
    free(self);
    return NULL;
}
