/* The ward's device ports, and ingest's handlers: the two ends of every feed. */
#ifndef PW_SERVER_WARD_SERVICE_GATEWAYS_H
#define PW_SERVER_WARD_SERVICE_GATEWAYS_H

#include "server/ward/service/state.h"

extern const pw_ingest_handlers pw_gateways_handlers;

/* Fills in the four ports that concern devices. */
void pw_gateways_fill_ports(pw_ward_ports *ports);

/* Passes what the workers and the gateways have said to the ward. True if more is waiting. */
bool pw_gateways_collect(pw_ward_service *service);

/* Passes on what comes with no frame, and frees the retired feeds that have nothing in flight. */
void pw_gateways_tick(pw_ward_service *service);

/* Once the workers have stopped. The feeds stay attached, since ingest has acks yet to send. */
void pw_gateways_flush(pw_ward_service *service);

/* Once ingest has stopped too. */
void pw_gateways_free(pw_ward_service *service);

#endif
