/*
 * The live stream's `update` message. There is one for every frame of every bed, so it is written
 * by hand: no allocation, and no printf. Every name in it is the program's own or an id, and so
 * needs no escaping.
 */
#ifndef PW_SERVER_WEB_API_UPDATE_H
#define PW_SERVER_WEB_API_UPDATE_H

#include "server/ward/ward.h"
#include "support/buffer.h"

/* Replaces the text with the bed's update, which has no waves. */
void pw_update_write(pw_buffer *text, const pw_bed *bed, const char *device_id,
                     const pw_findings *findings);

/* Replaces the text with that update and the waves, and the plot if there is one. */
void pw_update_add_waves(pw_buffer *text, const pw_buffer *update, const pw_findings *findings);

#endif
