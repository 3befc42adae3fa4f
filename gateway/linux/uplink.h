/*
 * A gateway's end of the link. It sends each frame once, as it is made, and keeps it in the spool
 * until the server has stored it; whatever the server lacks, the server asks for.
 *
 * One thread makes all the calls. What the link's own threads receive waits in a bounded inbox; if
 * that is full the message is dropped, and the server sends it again.
 */
#ifndef PW_GATEWAY_LINUX_UPLINK_H
#define PW_GATEWAY_LINUX_UPLINK_H

#include <stdbool.h>
#include <stdint.h>

#include "gateway/linux/config.h"
#include "proto/command.h"
#include "proto/frame.h"
#include "proto/wire/descriptor.h"

typedef struct pw_uplink pw_uplink;

pw_uplink *pw_uplink_open(const pw_gateway_config *config, pw_error *error);
void pw_uplink_close(pw_uplink *uplink);

/* A boot id that no other stream has. */
uint64_t pw_uplink_new_boot_id(void);

/* Begins a stream now, whose first frame will be `first`. It adds when and by whom it began. */
void pw_uplink_begin(pw_uplink *uplink, const pw_descriptor *descriptor, uint64_t first);

/*
 * Takes every frame of the stream, in order, with the monotonic time at which it ended. One that is
 * already old is not sent, but waits to be fetched.
 */
void pw_uplink_put(pw_uplink *uplink, const pw_frame *frame, int64_t ended_ms);

/* The same for a stream from another maker's monitor. */
void pw_uplink_put_with_report(pw_uplink *uplink, const pw_frame *frame,
                               const pw_monitor_report *report, int64_t ended_ms);

/* Deals with the server's messages until one is a command, which it returns. False if none is. */
bool pw_uplink_receive(pw_uplink *uplink, pw_command *command);

void pw_uplink_reply(pw_uplink *uplink, const pw_reply *reply);

/*
 * Sends what is waiting and keeps the link up or, if it is not `wanted`, down.
 * Returns how many milliseconds may pass before it is called again.
 */
int64_t pw_uplink_service(pw_uplink *uplink, bool wanted);

#endif
