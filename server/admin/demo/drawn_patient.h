/* A steady patient drawn from a few curves, in the bytes that other makers' devices would send. */
#ifndef PW_SERVER_ADMIN_DEMO_DRAWN_PATIENT_H
#define PW_SERVER_ADMIN_DEMO_DRAWN_PATIENT_H

#include <stdbool.h>
#include <stdint.h>

#include "support/buffer.h"

enum {
    PW_BCI_PACKETS_PER_S = 100,
    PW_BCI_PACKET_BYTES = 5,
};

/* Appends one second's messages of IHE PCD, in MLLP. `began_s` dates second 0. */
void pw_drawn_patient_hl7(pw_buffer *messages, int64_t began_s, int64_t second, bool calm);

void pw_drawn_patient_bci(uint8_t packet[PW_BCI_PACKET_BYTES], int64_t index);

#endif
