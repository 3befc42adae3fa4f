/* Tells a gateway that has restarted from a copy of it that has the same certificate. */
#ifndef PW_GATEWAY_LINUX_MACHINE_ID_H
#define PW_GATEWAY_LINUX_MACHINE_ID_H

#include <stdint.h>

/*
 * A digest of the board's serial number, the system's id and the spool folder's inode, as far as
 * they can be read. A cloned card differs in the first, and a copied folder in the last. Never 0.
 */
uint64_t pw_machine_id(const char *spool_folder);

#endif
