#include "server/ingest/pending_commands.h"

#include <string.h>

#include "proto/wire/control.h"

enum {
    RESEND_MS = 500,
    /* For the reply to a command that was carried out at the last moment. */
    REPLY_GRACE_MS = 500,
};

static void send_pending(pw_pending_command *pending, pw_ingest_context *shared,
                         const pw_sender *to)
{
    if (pw_sender_send(shared, to, PW_TOPIC_COMMAND,
                       pw_command_encode(&pending->command, &shared->encoded))) {
        pending->send_due_ms = shared->now.monotonic_ms + RESEND_MS;
    }
}

static void finish(pw_pending_commands *commands, size_t index, pw_ingest_context *shared,
                   const pw_sender *gateway, const pw_reply *reply)
{
    pw_pending_command *pending = &commands->list[index];
    shared->handlers.on_reply(gateway->owner, pending->command.id, reply);
    commands->count--;
    memmove(pending, pending + 1, (commands->count - index) * sizeof *pending);
}

/* Else one that was lost could come again after the command to vent, and undo it. */
static void stop_repeating_inflations(pw_pending_commands *commands)
{
    for (size_t i = 0; i < commands->count; i++) {
        pw_command_kind kind = commands->list[i].command.kind;
        if (kind == PW_COMMAND_CUFF_START || kind == PW_COMMAND_CUFF_CHANGE_FINGER) {
            commands->list[i].send_due_ms = INT64_MAX;
        }
    }
}

bool pw_pending_commands_add(pw_pending_commands *commands, pw_ingest_context *shared,
                             const pw_sender *to, const pw_command *command, int64_t lifetime_ms)
{
    if (command->kind == PW_COMMAND_CUFF_RATIOS) {
        pw_sender_send_unconfirmed(shared, to, PW_TOPIC_COMMAND,
                                   pw_command_encode(command, &shared->encoded));
        return true;
    }
    bool vents = command->kind == PW_COMMAND_CUFF_STOP || command->kind == PW_COMMAND_CUFF_RELIEVE;
    if (commands->count >= PW_MAX_PENDING_COMMANDS + (vents ? PW_COMMANDS_TO_VENT : 0)) {
        return false;
    }
    if (vents) {
        stop_repeating_inflations(commands);
    }
    pw_pending_command *pending = &commands->list[commands->count++];
    *pending = (pw_pending_command){
        .command = *command,
        .give_up_ms = shared->now.monotonic_ms + lifetime_ms + REPLY_GRACE_MS,
    };
    send_pending(pending, shared, to);
    return true;
}

void pw_pending_commands_answer(pw_pending_commands *commands, pw_ingest_context *shared,
                                const pw_sender *from, const pw_reply *reply)
{
    for (size_t i = 0; i < commands->count; i++) {
        if (commands->list[i].command.id == reply->id) {
            finish(commands, i, shared, from, reply);
            return;
        }
    }
}

void pw_pending_commands_tend(pw_pending_commands *commands, pw_ingest_context *shared,
                              const pw_sender *to)
{
    size_t i = 0;
    while (i < commands->count) {
        pw_pending_command *pending = &commands->list[i];
        if (shared->now.monotonic_ms >= pending->give_up_ms) {
            finish(commands, i, shared, to, NULL);
            continue;
        }
        if (shared->now.monotonic_ms >= pending->send_due_ms) {
            send_pending(pending, shared, to);
        }
        i++;
    }
}
