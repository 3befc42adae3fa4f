#include "proto/devices/observe.h"

#include <math.h>
#include <string.h>

#include "proto/devices/device_text.h"
#include "proto/devices/units.h"
#include "proto/monitor_report.h"

enum {
    MOST_PARAMETERS = 512, /* of one monitor; a full anaesthesia station has about 150 */
    SHORTEST_PERIOD_MS = 1000,
    LONGEST_PERIOD_MS = 5 * 60 * 1000,
};

/* One report may be lost, and the next be late, without the number blinking. */
static const double FRESH_PERIODS = 2.5;
/* No living finger gives a level pleth for this long. */
static const double FLAT_PLETH_S = 0.25;

typedef struct {
    char code[PW_DEVICE_CODE_SIZE];
    int64_t seen_ms;
    int32_t intervals_ms[3]; /* between its latest reports */
    pw_metric metric;        /* that it stands for now, or PW_NO_METRIC */
    int64_t valid_until_ms;  /* INT64_MIN if it has no value */
} parameter_history;

static parameter_history *histories(const pw_decoder *decoder, size_t *count)
{
    *count = decoder->bed->parameters.size / sizeof(parameter_history);
    return (parameter_history *)(void *)decoder->bed->parameters.data;
}

static parameter_history *find_history(pw_decoder *decoder, const char *code)
{
    size_t count = 0;
    parameter_history *all = histories(decoder, &count);
    for (size_t i = 0; i < count; i++) {
        if (strcmp(all[i].code, code) == 0) {
            return &all[i];
        }
    }
    if (count == MOST_PARAMETERS) {
        return NULL;
    }
    int32_t usual_ms = decoder->driver->period_ms;
    parameter_history history = {.seen_ms = decoder->message.time_ms,
                                 .intervals_ms = {usual_ms, usual_ms, usual_ms},
                                 .metric = PW_NO_METRIC};
    pw_device_text_copy(history.code, sizeof history.code, code);
    pw_buffer_append(&decoder->bed->parameters, &history, sizeof history);
    all = histories(decoder, &count);
    return &all[count - 1];
}

/* The median of three intervals, which neither one outage nor one early report moves. */
static double learn_period_ms(parameter_history *history, int64_t time_ms)
{
    int32_t *last = history->intervals_ms;
    int64_t interval_ms = time_ms - history->seen_ms;
    history->seen_ms = time_ms;
    if (interval_ms > 0) {
        last[2] = last[1];
        last[1] = last[0];
        last[0] = (int32_t)fmin(fmax((double)interval_ms, SHORTEST_PERIOD_MS), LONGEST_PERIOD_MS);
    }
    return fmax(fmin(last[0], last[1]), fmin(fmax(last[0], last[1]), last[2]));
}

/* Of two probes, the first keeps the metric for as long as it has a value. */
static bool claim_metric(pw_decoder *decoder, parameter_history *claimant, pw_metric metric,
                         bool has_value)
{
    size_t count = 0;
    parameter_history *all = histories(decoder, &count);
    for (parameter_history *other = all; other < all + count; other++) {
        if (other != claimant && other->metric == metric) {
            if (!has_value || other->valid_until_ms >= decoder->message.time_ms) {
                return false;
            }
            other->metric = PW_NO_METRIC;
        }
    }
    return true;
}

static void withhold(pw_device_observation *observation, pw_reason reason)
{
    observation->has_value = false;
    observation->value = 0;
    observation->reason = reason;
}

static void check_range(pw_device_observation *observation, pw_metric metric)
{
    if (!observation->has_value) {
        return;
    }
    if (observation->value == 0 && (metric == PW_METRIC_SPO2 || metric == PW_METRIC_PULSE_RATE)) {
        withhold(observation, PW_REASON_SEARCHING);
    } else if (!pw_monitor_can_measure(metric, observation->value)) {
        withhold(observation, PW_REASON_OUT_OF_RANGE);
    }
}

/* False if it is in a unit that the metric cannot have. */
static bool convert(pw_decoder *decoder, pw_device_observation *observation, pw_metric metric)
{
    const char *unit = pw_metrics[metric].unit;
    pw_device_unit_conversion conversion;
    if (!pw_device_unit_convert(observation->unit, unit, &conversion) && observation->has_value) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_UNIT,
                         "%s came in the unit \"%s\", not %s, so it is shown apart with no limits",
                         observation->label, observation->unit, unit);
        return false;
    }
    observation->value = observation->value * conversion.factor + conversion.offset;
    pw_device_text_copy(observation->unit, sizeof observation->unit, unit);
    check_range(observation, metric);
    return true;
}

void pw_decoder_observe(pw_decoder *decoder, const pw_device_parameter *parameter,
                        pw_device_value value)
{
    pw_device_observation observation = {.has_value = true,
                                         .value = value.value,
                                         .measured_ms = decoder->message.time_ms - value.age_ms};
    pw_device_text_copy(observation.code, sizeof observation.code, parameter->code);
    pw_device_text_copy(observation.label, sizeof observation.label, parameter->label);
    pw_device_text_copy(observation.unit, sizeof observation.unit, parameter->unit);
    if (!isfinite(value.value)) {
        withhold(&observation, value.reason);
    }
    parameter_history *history = find_history(decoder, observation.code);
    if (history == NULL) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED,
                         "the device sends over %d parameters, so %s is left out", MOST_PARAMETERS,
                         observation.label);
        return;
    }
    observation.fresh_ms =
        (int32_t)(FRESH_PERIODS * learn_period_ms(history, decoder->message.time_ms));
    if (value.dating != NULL) {
        observation.intermittent = true;
        observation.measured_ms = value.dating->measured_ms;
        observation.age_unknown = value.dating->age_unknown;
        observation.undated = value.dating->undated;
        observation.fresh_ms = (int32_t)pw_source_table[PW_SOURCE_ARM_CUFF].fresh_ms;
    }

    pw_metric metric = parameter->metric;
    observation.has_metric = metric != PW_NO_METRIC && convert(decoder, &observation, metric) &&
                             claim_metric(decoder, history, metric, observation.has_value);
    observation.metric = observation.has_metric ? metric : 0;
    history->metric = observation.has_metric ? metric : PW_NO_METRIC;
    /* A newer intermittent reading replaces an older one, from whichever cuff. */
    int64_t kept_ms = observation.intermittent ? 0 : observation.fresh_ms;
    history->valid_until_ms =
        observation.has_value ? decoder->message.time_ms + kept_ms : INT64_MIN;
    if (decoder->sink.observation != NULL) {
        decoder->sink.observation(decoder->sink.context, &decoder->message, &observation);
    }
}

void pw_repeated_reading_see(pw_repeated_reading *reading, int64_t time_ms, bool is_new)
{
    if (!reading->seen || time_ms < reading->seen_ms) {
        reading->dating = (pw_device_dating){.measured_ms = time_ms, .age_unknown = true};
    } else if (is_new) {
        reading->dating = (pw_device_dating){.measured_ms = reading->seen_ms};
    }
    reading->seen = true;
    reading->seen_ms = time_ms;
}

void pw_decoder_wave(pw_decoder *decoder, const pw_device_signal *signal, pw_device_wave block)
{
    if (!(signal->rate_hz >= 1 && signal->rate_hz <= PW_MAX_RATE_HZ) || !isnormal(signal->scale) ||
        !isfinite(signal->offset)) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED,
                         "the wave %.40s has no usable rate or scale", signal->code);
        return;
    }
    pw_channel *channel = &block.channel;
    *channel = (pw_channel){.qualifier = NAN, .rate_hz = signal->rate_hz};
    pw_device_text_copy(block.code, sizeof block.code, signal->code);
    pw_device_text_copy(block.unit, sizeof block.unit, signal->unit);
    pw_device_text_copy(channel->name, sizeof channel->name, signal->name);

    pw_device_unit_conversion conversion = {1, 0};
    if (signal->role != PW_WAVE_NO_ROLE) {
        const char *unit = pw_roles[signal->role].unit;
        block.has_role = *unit == '\0' || pw_device_unit_convert(signal->unit, unit, &conversion);
        if (block.has_role) {
            channel->role = signal->role;
            pw_device_text_copy(block.unit, sizeof block.unit, unit);
        } else {
            pw_decoder_fault(decoder, PW_DEVICE_FAULT_UNIT,
                             "the wave %s came in the unit \"%s\", not %s, so it is not analysed",
                             channel->name, block.unit, unit);
        }
    }
    channel->scale = signal->scale * conversion.factor;
    channel->offset = signal->offset * conversion.factor;
    if (block.count > 0 && decoder->sink.wave != NULL) {
        decoder->sink.wave(decoder->sink.context, &decoder->message, &block);
    }
}

void pw_drop_flat_pleth(const pw_device_signal *signal, int32_t *samples, size_t count)
{
    bool is_flat = signal->role == PW_ROLE_PLETH && (double)count >= FLAT_PLETH_S * signal->rate_hz;
    for (size_t i = 1; is_flat && i < count; i++) {
        is_flat = samples[i] == samples[0];
    }
    for (size_t i = 0; is_flat && i < count; i++) {
        samples[i] = PW_SAMPLE_MISSING;
    }
}
