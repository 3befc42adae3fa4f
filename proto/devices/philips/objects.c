/* The protocol's types of value. */
#include "proto/devices/philips/objects.h"

#include <math.h>
#include <stdio.h>

#include "proto/devices/device_text.h"
#include "proto/devices/units.h"

pw_byte_span pw_intellivue_list(pw_byte_span *bytes)
{
    pw_bytes_be16(bytes);
    return pw_bytes_take(bytes, pw_bytes_be16(bytes));
}

pw_byte_span pw_intellivue_attribute(pw_byte_span attributes, uint16_t id)
{
    while (attributes.size > 0) {
        uint16_t found = pw_bytes_be16(&attributes);
        pw_byte_span value = pw_bytes_take(&attributes, pw_bytes_be16(&attributes));
        if (found == id) {
            return value;
        }
    }
    return (pw_byte_span){.at = attributes.at, .overrun = true};
}

double pw_intellivue_float(pw_byte_span *bytes)
{
    uint32_t word = pw_bytes_be32(bytes);
    int32_t mantissa = (int32_t)(word & 0x7FFFFF) - (int32_t)(word & 0x800000);
    int exponent = (int)(word >> 24 & 0x7F) - (int)(word >> 24 & 0x80);
    if (bytes->overrun || mantissa >= 0x7FFFFE || mantissa <= -0x7FFFFE) {
        return NAN;
    }
    return exponent < 0 ? mantissa / pow(10, -exponent) : mantissa * pow(10, exponent);
}

void pw_intellivue_string(pw_byte_span bytes, char *text, size_t size)
{
    pw_byte_span characters = pw_bytes_take(&bytes, pw_bytes_be16(&bytes));
    *text = '\0';
    for (uint16_t next = 0; (next = pw_bytes_be16(&characters)) != 0;) {
        pw_device_text_append(text, size, next);
    }
    pw_device_text_trim(text);
}

bool pw_intellivue_date(pw_byte_span bytes, int64_t *time_ms)
{
    int parts[7]; /* century to second, in binary-coded decimal */
    if (bytes.size < PW_COUNT_OF(parts)) {
        return false;
    }
    for (size_t i = 0; i < PW_COUNT_OF(parts); i++) {
        if (bytes.at[i] > 0x99 || (bytes.at[i] & 0x0F) > 9) {
            return false;
        }
        parts[i] = (bytes.at[i] >> 4) * 10 + (bytes.at[i] & 0x0F);
    }
    pw_device_date date = {
        parts[0] * 100 + parts[1], parts[2], parts[3], parts[4], parts[5], parts[6]};
    return pw_device_date_to_ms(date, time_ms);
}

const char *pw_intellivue_unit(uint16_t term, char spare[PW_DEVICE_UNIT_SIZE])
{
    const char *known = term == 0 ? "" : pw_device_unit_from_term(term);
    snprintf(spare, PW_DEVICE_UNIT_SIZE, "unit %04X", term);
    return known != NULL ? known : spare;
}

void pw_intellivue_notice_demo(pw_decoder *decoder, uint16_t state)
{
    if (state & PW_INTELLIVUE_DEMO_DATA && !decoder->bed->demo) {
        decoder->bed->demo = true;
        pw_decoder_begin(decoder, decoder->message.time_ms, false);
    }
}
