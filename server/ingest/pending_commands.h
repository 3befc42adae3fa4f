/* The commands that one gateway has yet to answer. All zeros is none. */
#ifndef PW_SERVER_INGEST_PENDING_COMMANDS_H
#define PW_SERVER_INGEST_PENDING_COMMANDS_H

#include <stdbool.h>
#include <stdint.h>

#include "server/ingest/context.h"

enum {
    PW_MAX_PENDING_COMMANDS = 8,
    /* Places that only a command to vent the cuff may take. */
    PW_COMMANDS_TO_VENT = 2,
};

typedef struct {
    pw_command command;
    int64_t send_due_ms;
    int64_t give_up_ms;
} pw_pending_command;

typedef struct {
    size_t count;
    pw_pending_command list[PW_MAX_PENDING_COMMANDS + PW_COMMANDS_TO_VENT]; /* oldest first */
} pw_pending_commands;

/* Sends the command. False if too many are waiting. */
bool pw_pending_commands_add(pw_pending_commands *commands, pw_ingest_context *shared,
                             const pw_sender *to, const pw_command *command, int64_t lifetime_ms);

/* Tells the ward. A reply that is not awaited answers a command that was sent twice. */
void pw_pending_commands_answer(pw_pending_commands *commands, pw_ingest_context *shared,
                                const pw_sender *from, const pw_reply *reply);

/* Sends again what is unanswered, and gives up what has expired. */
void pw_pending_commands_tend(pw_pending_commands *commands, pw_ingest_context *shared,
                              const pw_sender *to);

#endif
