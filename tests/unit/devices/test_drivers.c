/* What a live link adds to decoding: requests, the caller's clock, and bytes that are no device's.
 */
#include <stdio.h>
#include <string.h>

#include "proto/devices/bytes.h"
#include "proto/devices/driver.h"
#include "support/text.h"
#include "tests/unit/unit.h"

typedef struct {
    pw_decoder *decoder;
    char sent[8192]; /* as hexadecimal, with a space after each message */
    char last_sent[512];
    unsigned values;
    unsigned alarms;
    unsigned faults[PW_DEVICE_FAULT_COUNT];
    pw_device_observation cuff;
    pw_device_wave wave;
} rig;

static void take_observation(void *context, const pw_device_message *message,
                             const pw_device_observation *observation)
{
    (void)message;
    rig *self = context;
    self->values += observation->has_value;
    if (observation->has_metric && observation->metric == PW_METRIC_NIBP_SYS) {
        self->cuff = *observation;
    }
}

static void take_wave(void *context, const pw_device_message *message, const pw_device_wave *wave)
{
    (void)message;
    ((rig *)context)->wave = *wave;
}

static void take_alarm(void *context, const pw_device_message *message,
                       const pw_device_alarm *alarm)
{
    (void)message;
    ((rig *)context)->alarms += alarm->state == PW_DEVICE_ALARM_ACTIVE;
}

static void take_fault(void *context, pw_device_fault fault, const char *text)
{
    (void)text;
    ((rig *)context)->faults[fault]++;
}

static void take_bytes(void *context, const uint8_t *bytes, size_t size)
{
    rig *self = context;
    size_t used = strlen(self->sent);
    assert_true(used + 2 * size + 2 <= sizeof self->sent);
    pw_text_hex(self->sent + used, bytes, size);
    pw_text_copy(self->sent + used + 2 * size, 2, " ");
    snprintf(self->last_sent, sizeof self->last_sent, "%.*s", (int)size, (const char *)bytes);
}

static void start(rig *self, const char *name)
{
    const pw_driver *driver = pw_driver_find(name);
    *self = (rig){0};
    pw_device_sink sink = {self,       NULL,       take_observation, take_wave,
                           take_alarm, take_fault, take_bytes};
    self->decoder = pw_decoder_create(driver, driver->transport, &sink);
}

static void feed_text(rig *self, const char *text)
{
    for (; *text != '\0'; text++) {
        pw_decoder_feed(self->decoder, (const uint8_t *)text, 1, 0);
    }
}

static void test_noise_is_named_and_is_never_a_number(void **state)
{
    (void)state;
    for (size_t d = 0; d < pw_driver_count; d++) {
        if (pw_drivers[d].transport != PW_TRANSPORT_SERIAL) {
            continue;
        }
        rig self;
        start(&self, pw_drivers[d].name);
        uint64_t random = 1;
        for (int i = 0; i < 200000; i++) {
            random = random * 6364136223846793005U + 1442695040888963407U;
            pw_decoder_feed(self.decoder, &(uint8_t){(uint8_t)(random >> 56)}, 1, i);
        }
        assert_int_equal(self.values, 0);
        assert_true(self.faults[PW_DEVICE_FAULT_BAUD_RATE] > 0);
        pw_decoder_destroy(self.decoder);
    }
}

static void test_hl7_is_acknowledged_and_its_alarms_are_repeated(void **state)
{
    (void)state;
    rig self;
    start(&self, "hl7");
    feed_text(&self, "\vMSH|^~\\&|A^1|B|C|D|20260124131540||ORU^R40|7\\F\\|P|2.6\rOBR|1\r"
                     "OBX|1|ST|199684^MDC_EVT_ECG_ASYSTOLE^MDC|1|Asystole|||PH\r\x1c\r");
    assert_string_equal(self.last_sent,
                        "\vMSH|^~\\&|C|D|A^1|B|20260124131540||ACK^R40^ACK|7\\F\\|P|2.6\r"
                        "MSA|AA|7\\F\\\r\x1c\r");
    feed_text(&self, "\vMSH|^~\\&|||||||ORU^R01|8|P|2.6\r\x1c\r");
    assert_int_equal(self.alarms, 2);
    pw_decoder_destroy(self.decoder);
}

/* The expected bytes are those that other clients send. */
static void test_philips_confirms_polls_and_starts_again_after_a_silence(void **state)
{
    (void)state;
    static const uint8_t CREATE[] = {0xE1, 0,    0, 2, 0, 1, 0, 20, 0, 9, 0,    1, 0, 14,
                                     0,    0x21, 0, 0, 0, 0, 1, 2,  3, 4, 0x0D, 6, 0, 0};
    rig self;
    start(&self, "philips");
    pw_decoder_tick(self.decoder, 0);
    assert_int_equal(strlen(self.sent), 2 * 238 + 1);
    *self.sent = '\0';
    pw_decoder_feed(self.decoder, CREATE, sizeof CREATE, 0);
    assert_string_equal(self.sent, "e10000020002001400090001000e002100000000010203040d060000 ");
    *self.sent = '\0';
    pw_decoder_tick(self.decoder, 250);
    assert_string_equal(self.sent, "e100000200010028000100070022002100000000"
                                   "00000000f13b0014"
                                   "000100010036080100010008f13e000400075300 ");
    *self.sent = '\0';
    pw_decoder_tick(self.decoder, 5000);
    assert_memory_equal(self.sent, "0dec", 4);
    pw_decoder_destroy(self.decoder);
}

static void feed_s5_cuff(rig *self, uint8_t time_s, uint8_t systolic, bool is_old)
{
    uint8_t record[40 + 278 + 1] = {
        [0] = 62,    [1] = 1,       [6] = time_s,       [18] = 1,
        [21] = 0xFF, [40 + 76] = 3, [40 + 81] = is_old, [40 + 83] = systolic};
    record[sizeof record - 1] = pw_bytes_sum(record, sizeof record - 1);
    uint8_t frame[2 * sizeof record + 2];
    pw_decoder_feed(self->decoder, frame,
                    pw_stuffed_write((pw_frame_flags){0x7E, 0x7E}, record, sizeof record, frame),
                    0);
}

static void test_a_repeated_cuff_reading_keeps_its_time_and_an_equal_new_one_does_not(void **state)
{
    (void)state;
    rig self;
    start(&self, "ge-s5");
    feed_s5_cuff(&self, 100, 40, true);
    assert_true(self.cuff.age_unknown && self.cuff.intermittent);
    feed_s5_cuff(&self, 105, 45, false);
    feed_s5_cuff(&self, 170, 45, true);
    assert_false(self.cuff.age_unknown);
    assert_int_equal(self.cuff.measured_ms, 100000);
    feed_s5_cuff(&self, 175, 45, false);
    assert_int_equal(self.cuff.measured_ms, 170000);
    pw_decoder_destroy(self.decoder);
}

static void test_bci_is_timed_by_counting_and_a_pause_is_a_gap(void **state)
{
    (void)state;
    static const uint8_t PACKET[] = {0x85, 50, 3, 72, 97};
    rig self;
    start(&self, "bci");
    for (int i = 0; i < 180; i++) {
        pw_decoder_feed(self.decoder, PACKET, sizeof PACKET, i * 1000 / 60);
    }
    assert_near(self.wave.channel.rate_hz, 60, 0);
    double before_ms = self.wave.start_ms;
    for (int i = 0; i < 15; i++) {
        pw_decoder_feed(self.decoder, PACKET, sizeof PACKET, 13000);
    }
    assert_true(self.wave.gap);
    assert_near(self.wave.start_ms - before_ms, 10400, 200);
    pw_decoder_destroy(self.decoder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_noise_is_named_and_is_never_a_number),
        cmocka_unit_test(test_hl7_is_acknowledged_and_its_alarms_are_repeated),
        cmocka_unit_test(test_philips_confirms_polls_and_starts_again_after_a_silence),
        cmocka_unit_test(test_a_repeated_cuff_reading_keeps_its_time_and_an_equal_new_one_does_not),
        cmocka_unit_test(test_bci_is_timed_by_counting_and_a_pause_is_a_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
