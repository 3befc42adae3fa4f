#include "proto/devices/oximeter.h"

#include <math.h>

#include "proto/devices/alarm_list.h"

enum {
    /* Samples that stop for this long have paused, and were not merely held up on their way. */
    PAUSE_MS = 1500,
    TOLERANCE_MS = 2,
};

void pw_oximeter_withhold(pw_oximeter_numbers *numbers, pw_reason reason)
{
    if (!numbers->withheld) {
        numbers->withheld = true;
        numbers->reason = reason;
    }
}

static void report_number(pw_decoder *decoder, const pw_oximeter_numbers *numbers,
                          pw_device_parameter parameter, double value)
{
    pw_decoder_observe(
        decoder, &parameter,
        (pw_device_value){.value = numbers->withheld ? NAN : value,
                          .reason = numbers->withheld ? numbers->reason : PW_REASON_SEARCHING});
}

void pw_oximeter_report(pw_decoder *decoder, const pw_oximeter_numbers *numbers)
{
    report_number(decoder, numbers, (pw_device_parameter){"SpO2", "SpO2", "%", PW_METRIC_SPO2},
                  numbers->spo2);
    report_number(decoder, numbers,
                  (pw_device_parameter){"PR", "Pulse", "/min", PW_METRIC_PULSE_RATE},
                  numbers->pulse_rate);
    if (numbers->has_perfusion_index) {
        report_number(decoder, numbers,
                      (pw_device_parameter){"PI", "PI", "%", PW_METRIC_PERFUSION_INDEX},
                      numbers->perfusion_index > 0 ? numbers->perfusion_index : NAN);
    }
    if (numbers->withheld &&
        (numbers->reason == PW_REASON_PROBE_OFF || numbers->reason == PW_REASON_NO_SENSOR)) {
        const pw_reason_info *reason = &pw_reasons[numbers->reason];
        pw_device_alarm alarm = pw_device_alarm_make(reason->name, reason->label,
                                                     PW_PRIORITY_MEDIUM, PW_ALARM_PROBE_OFF);
        pw_alarm_list_add(decoder, PW_OXIMETER_ALARMS, &alarm);
    }
    pw_alarm_list_close(decoder, PW_OXIMETER_ALARMS);
}

int64_t pw_oximeter_time_ms(const pw_oximeter_stream *stream)
{
    return (int64_t)((double)stream->index * 1000 / stream->rate_hz);
}

void pw_oximeter_flush(pw_decoder *decoder, pw_oximeter_stream *stream)
{
    if (stream->count == 0) {
        return;
    }
    pw_decoder_begin(decoder, pw_oximeter_time_ms(stream), false);
    pw_decoder_wave(decoder,
                    &(pw_device_signal){"pleth", "pleth", "", PW_ROLE_PLETH, stream->rate_hz, 1, 0},
                    (pw_device_wave){.samples = stream->samples,
                                     .count = stream->count,
                                     .start_ms = (double)(stream->index - stream->count) * 1000 /
                                                 stream->rate_hz,
                                     .tolerance_ms = TOLERANCE_MS,
                                     .gap = stream->gap});
    stream->count = 0;
    stream->gap = false;
}

static bool notice_pause(pw_decoder *decoder, pw_oximeter_stream *stream)
{
    int64_t quiet_ms = decoder->now_ms - stream->heard_ms;
    stream->heard_ms = decoder->now_ms;
    if (stream->index == 0 || quiet_ms < PAUSE_MS) {
        return false;
    }
    /* The samples from before the pause are too old to give now. */
    stream->count = 0;
    stream->index += (uint64_t)((double)quiet_ms * stream->rate_hz / 1000);
    stream->gap = true;
    return true;
}

void pw_oximeter_add_sample(pw_decoder *decoder, pw_oximeter_stream *stream, int32_t sample)
{
    notice_pause(decoder, stream);
    stream->samples[stream->count++] = sample;
    stream->index++;
    if ((double)(stream->count + 1) > stream->rate_hz / PW_FRAMES_PER_S) {
        pw_oximeter_flush(decoder, stream);
    }
}

void pw_oximeter_skip(pw_decoder *decoder, pw_oximeter_stream *stream, size_t count)
{
    if (count > 0 && !notice_pause(decoder, stream)) {
        pw_oximeter_flush(decoder, stream);
        stream->index += count;
        stream->gap = true;
    }
}

void pw_oximeter_offer(pw_decoder *decoder, pw_oximeter_stream *stream,
                       const pw_oximeter_numbers *numbers)
{
    notice_pause(decoder, stream);
    if (stream->index >= stream->next_report) {
        uint64_t rate = (uint64_t)stream->rate_hz;
        stream->next_report = (stream->index / rate + 1) * rate;
        pw_decoder_begin(decoder, pw_oximeter_time_ms(stream), false);
        pw_oximeter_report(decoder, numbers);
    }
}
