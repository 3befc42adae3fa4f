/* Brings a message from the character set that it declares in MSH-18 to one that can be parsed. */
#ifndef PW_SERVER_HOSPITAL_HL7_CHARACTER_SET_H
#define PW_SERVER_HOSPITAL_HL7_CHARACTER_SET_H

#include "support/buffer.h"
#include "support/error.h"

/*
 * Appends the message to `converted`, which then declares UTF-8 or Latin-1. The whole is converted
 * first, because in some sets a delimiter's byte can be half of a letter. After a failure it is
 * appended as it came.
 */
bool pw_hl7_convert(const char *text, size_t size, pw_buffer *converted, pw_error *error);

#endif
