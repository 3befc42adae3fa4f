#include "server/ingest/received_ranges.h"

void pw_received_ranges_take(pw_received_ranges *received, uint64_t sequence)
{
    pw_ranges_add(&received->taken, (pw_range){sequence, sequence + 1});
}

void pw_received_ranges_store(pw_received_ranges *received, pw_range frames)
{
    pw_ranges_add(&received->taken, frames);
    pw_ranges_add(&received->stored, frames);
}

bool pw_received_ranges_is_taken(const pw_received_ranges *received, uint64_t sequence)
{
    return pw_ranges_has(&received->taken, sequence);
}

void pw_received_ranges_audit(pw_received_ranges *received)
{
    pw_ranges overdue = received->taken_by_audit;
    for (size_t i = 0; i < received->stored.count; i++) {
        pw_ranges_remove(&overdue, received->stored.runs[i]);
    }
    for (size_t i = 0; i < overdue.count; i++) {
        pw_ranges_remove(&received->taken, overdue.runs[i]);
    }
    received->taken_by_audit = received->taken;
}

uint64_t pw_received_ranges_stored_until(const pw_received_ranges *received)
{
    return pw_ranges_gap(&received->stored, 0).first;
}

pw_range pw_received_ranges_missing(const pw_received_ranges *received, uint64_t end)
{
    pw_range gap = pw_ranges_gap(&received->taken, 0);
    return (pw_range){gap.first < end ? gap.first : end, gap.end < end ? gap.end : end};
}
