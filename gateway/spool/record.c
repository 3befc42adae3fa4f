#include "gateway/spool/record.h"

#include <endian.h>
#include <string.h>
#include <zlib.h>

enum {
    CRC_AT = 0, /* of all that follows it */
    SIZE_AT = 4,
    KIND_AT = 8,
    SEQUENCE_AT = 9,
};

static uint32_t checksum(const uint8_t *record, size_t message_size)
{
    return (uint32_t)crc32_z(0, record + SIZE_AT,
                             PW_SPOOL_RECORD_OVERHEAD - SIZE_AT + message_size);
}

static uint32_t get_32(const uint8_t *bytes)
{
    uint32_t value;
    memcpy(&value, bytes, sizeof value);
    return le32toh(value);
}

static void put_32(uint8_t *bytes, uint32_t value)
{
    value = htole32(value);
    memcpy(bytes, &value, sizeof value);
}

void pw_spool_record_write(const pw_spool_record *record, uint8_t *bytes)
{
    put_32(bytes + SIZE_AT, (uint32_t)record->message.size);
    bytes[KIND_AT] = (uint8_t)record->kind;
    put_32(bytes + SEQUENCE_AT, (uint32_t)record->sequence);
    put_32(bytes + SEQUENCE_AT + 4, (uint32_t)(record->sequence >> 32));
    memcpy(bytes + PW_SPOOL_RECORD_OVERHEAD, record->message.data, record->message.size);
    put_32(bytes + CRC_AT, checksum(bytes, record->message.size));
}

bool pw_spool_record_read(pw_bytes *rest, pw_spool_record *record)
{
    if (rest->size < PW_SPOOL_RECORD_OVERHEAD) {
        return false;
    }
    const uint8_t *bytes = rest->data;
    size_t size = get_32(bytes + SIZE_AT);
    if (size > PW_WIRE_MAX_BYTES || size > rest->size - PW_SPOOL_RECORD_OVERHEAD ||
        get_32(bytes + CRC_AT) != checksum(bytes, size)) {
        return false;
    }
    *record = (pw_spool_record){
        .kind = bytes[KIND_AT],
        .sequence = get_32(bytes + SEQUENCE_AT) | (uint64_t)get_32(bytes + SEQUENCE_AT + 4) << 32,
        .message = {bytes + PW_SPOOL_RECORD_OVERHEAD, size},
    };
    *rest = (pw_bytes){bytes + PW_SPOOL_RECORD_OVERHEAD + size,
                       rest->size - PW_SPOOL_RECORD_OVERHEAD - size};
    return true;
}
