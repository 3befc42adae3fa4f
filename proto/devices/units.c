#include "proto/devices/units.h"

#include <string.h>
#include <strings.h>

#include "support/macros.h"

static const struct {
    uint16_t term;
    const char *symbol;
    const char *spellings[4];
} UNITS[] = {
    {512, "", {"1", "dimless"}},
    {544, "%", {"percent"}},
    {1298, "mm", {0}},
    {1618, "mL", {0}},
    {2112, "g/dL", {0}},
    {2176, "s", {"sec"}},
    {2194, "ms", {"msec"}},
    {2464, "Hz", {"/s"}},
    {2496, "Hz", {0}},
    {2528, "/min", {"1/min"}},
    {2720, "/min", {"bpm", "{beat}/min", "beats/min"}},
    {2752, "/min", {"{pulse}/min"}},
    {2784, "/min", {"rpm", "{breath}/min", "{resp}/min", "brpm"}},
    {3072, "L/min", {0}},
    {3843, "kPa", {0}},
    {3872, "mmHg", {"mm[Hg]", "mm(hg)"}},
    {3904, "cmH₂O", {"cmH2O", "cm[H2O]"}},
    {4274, "mV", {0}},
    {4275, "µV", {"uV"}},
    {4288, "Ω", {"Ohm"}},
    {4416, "°F", {"F", "[degF]", "degF"}},
    {6048, "°C", {"C", "Cel", "degC"}},
    {6240, "%", {"%{vol}", "vol%"}},
};

static const struct {
    const char *from;
    const char *to;
    pw_device_unit_conversion conversion;
} CONVERSIONS[] = {
    {"kPa", "mmHg", {7.500617, 0}},
    {"cmH₂O", "mmHg", {0.735559, 0}},
    {"°F", "°C", {5.0 / 9, -160.0 / 9}},
    {"µV", "mV", {0.001, 0}},
    {"s", "ms", {1000, 0}},
    /* No device gives these in any other unit, so many do not state it. */
    {"", "%", {1, 0}},
    {"", "/min", {1, 0}},
};

const char *pw_device_unit_from_term(uint16_t term)
{
    for (size_t i = 0; i < PW_COUNT_OF(UNITS); i++) {
        if (UNITS[i].term == term) {
            return UNITS[i].symbol;
        }
    }
    return NULL;
}

const char *pw_device_unit_from_text(const char *text)
{
    for (size_t i = 0; i < PW_COUNT_OF(UNITS); i++) {
        bool matches = strcasecmp(UNITS[i].symbol, text) == 0;
        for (size_t s = 0; s < PW_COUNT_OF(UNITS[i].spellings) && UNITS[i].spellings[s]; s++) {
            matches |= strcasecmp(UNITS[i].spellings[s], text) == 0;
        }
        if (matches) {
            return UNITS[i].symbol;
        }
    }
    return text;
}

bool pw_device_unit_convert(const char *from, const char *to, pw_device_unit_conversion *conversion)
{
    *conversion = (pw_device_unit_conversion){1, 0};
    for (size_t i = 0; i < PW_COUNT_OF(CONVERSIONS); i++) {
        if (strcmp(CONVERSIONS[i].from, from) == 0 && strcmp(CONVERSIONS[i].to, to) == 0) {
            *conversion = CONVERSIONS[i].conversion;
            return true;
        }
    }
    return strcmp(from, to) == 0;
}
