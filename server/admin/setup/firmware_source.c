#include "server/admin/setup/firmware_source.h"

#include "support/file.h"

bool pw_serial_source(const char *device, pw_template_text *source, pw_error *error)
{
    const pw_template_value values[] = {{"device", device}, {NULL, NULL}};
    return pw_template_fill("source-serial.conf.in", values, source, error);
}

bool pw_emulator_source(const char *image, pw_template_text *source, pw_error *error)
{
    pw_path absolute;
    const pw_template_value values[] = {{"image", absolute.text}, {NULL, NULL}};
    return pw_path_absolute(image, &absolute, error) &&
           pw_template_fill("source-emulator.conf.in", values, source, error);
}
