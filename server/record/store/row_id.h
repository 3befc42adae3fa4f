/* Ids for admissions, alarms and events. The server makes them, so as not to wait for a row. */
#ifndef PW_SERVER_RECORD_STORE_ROW_ID_H
#define PW_SERVER_RECORD_STORE_ROW_ID_H

#include <stdint.h>

/*
 * Positive, rising within a process, and below 2^53, so that JavaScript holds it exactly.
 * Safe on any thread.
 */
int64_t pw_row_id_next(void);

/*
 * Makes all later ids higher than one that is in use, whatever the wall clock says. The recorder
 * calls it with the database's highest. Safe on any thread.
 */
void pw_row_id_resume_after(int64_t id);

#endif
