/* A monitor's blocks, played through the queue on a clock of the test's own. */
#include <stdlib.h>

#include "gateway/relay/wave_queue.h"
#include "tests/unit/unit.h"

typedef struct {
    double rate_hz;
    double block_ms;
    double clock_error; /* the share by which the monitor's clock is fast */
    double jitter_ms;
    int lost_block;    /* 0 for none */
    int stalled_block; /* it and those behind it come 3 s late; 0 for none */
} monitor;

typedef struct {
    int32_t sent;
    int32_t played;
    int gaps;
    int missing; /* between samples */
    double last_delay_ms;
    double most_delay_ms;
} outcome;

/* Each sample is its own number, so one that is made up, doubled or out of order shows. */
static void play_frame(pw_wave_queue *queue, outcome *seen, int32_t *last, int *pending)
{
    static int32_t samples[PW_MAX_QUEUED_WAVES][PW_MAX_FRAME_SAMPLES];
    uint64_t sequence = pw_wave_queue_take(queue, samples);
    size_t count =
        queue->count > 0 ? pw_frame_sample_count(queue->waves[0].channel.rate_hz, sequence) : 0;
    for (size_t i = 0; i < count; i++) {
        assert_true(queue->count == 1 || samples[1][i] == samples[0][i]);
        if (samples[0][i] == PW_SAMPLE_MISSING) {
            *pending += *last > 0;
            continue;
        }
        assert_true(*pending > 0 ? samples[0][i] > *last : samples[0][i] == *last + 1);
        seen->gaps += *pending > 0;
        seen->missing += *pending;
        seen->played++;
        *pending = 0;
        *last = samples[0][i];
    }
}

static outcome play(monitor device, int blocks)
{
    static int32_t samples[PW_DEVICE_MAX_BLOCK_SAMPLES];
    pw_wave_queue queue = {0};
    outcome seen = {0};
    double frame_end_ms = PW_FRAME_MS;
    double arrival_ms = 0;
    int32_t last = 0;
    int pending = 0;
    for (int b = 1; b <= blocks + 1; b++) {
        double due_ms = b * device.block_ms / (1 + device.clock_error) +
                        device.jitter_ms * (b * 7 % 10) / 10 +
                        (b == device.stalled_block ? 3000 : 0) + (b > blocks ? 20000 : 0);
        arrival_ms = fmax(arrival_ms, due_ms);
        while (frame_end_ms <= arrival_ms) {
            play_frame(&queue, &seen, &last, &pending);
            frame_end_ms += PW_FRAME_MS - queue.haste_ms;
        }
        int32_t end = (int32_t)(b * device.block_ms * device.rate_hz / 1000) + b % 2;
        pw_device_wave block = {.has_role = true,
                                .channel = {.rate_hz = device.rate_hz, .scale = 1},
                                .samples = samples,
                                .count = (size_t)(end - seen.sent),
                                .start_ms = 1e12 + (b - 1) * device.block_ms,
                                .tolerance_ms = 50};
        for (size_t i = 0; b <= blocks && i < block.count; i++) {
            samples[i] = ++seen.sent;
        }
        double stream_ms =
            (double)(queue.next_sequence + 1) * PW_FRAME_MS - (frame_end_ms - arrival_ms);
        for (char code = 'a'; b <= blocks && b != device.lost_block && code <= 'b'; code++) {
            block.code[0] = code;
            assert_int_equal(pw_wave_queue_add(&queue, &block, stream_ms), PW_WAVE_QUEUED);
            seen.last_delay_ms = queue.delay_ms;
            seen.most_delay_ms = fmax(seen.most_delay_ms, queue.delay_ms);
        }
    }
    pw_wave_queue_free(&queue);
    return seen;
}

static void uneven_blocks_on_another_clock_play_whole_and_soon(void **state)
{
    (void)state;
    static const double BLOCKS_MS[] = {256, 1000, 5000};
    for (size_t i = 0; i < 3; i++) {
        for (int sign = -1; sign <= 1; sign++) {
            monitor device = {62.5, BLOCKS_MS[i], sign * 0.002, .jitter_ms = 80};
            outcome seen = play(device, (int)(3600e3 / device.block_ms));
            assert_int_equal(seen.played, seen.sent);
            assert_int_equal(seen.gaps, 0);
            assert_true(seen.most_delay_ms <= device.block_ms + 300);
        }
    }
}

static void a_lost_block_stays_a_gap_of_its_own_length(void **state)
{
    (void)state;
    outcome seen = play((monitor){500, 1000, .lost_block = 10}, 20);
    assert_int_equal(seen.gaps, 1);
    assert_near(seen.missing, 500, 2);
    assert_near(seen.played, seen.sent - 500, 1);
}

static void a_stall_loses_nothing_and_its_delay_is_stated_and_made_up(void **state)
{
    (void)state;
    outcome seen = play((monitor){100, 1000, .stalled_block = 10}, 400);
    assert_int_equal(seen.played, seen.sent);
    assert_int_equal(seen.gaps, 1);
    assert_near(seen.most_delay_ms, 4120, 100);
    assert_near(seen.last_delay_ms, 1120, 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(uneven_blocks_on_another_clock_play_whole_and_soon),
        cmocka_unit_test(a_lost_block_stays_a_gap_of_its_own_length),
        cmocka_unit_test(a_stall_loses_nothing_and_its_delay_is_stated_and_made_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
