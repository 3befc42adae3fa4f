/* The [paging] section of pulseward.conf. Nothing is paged until it allows a host. */
#ifndef PW_SERVER_WEB_PAGING_SETTINGS_H
#define PW_SERVER_WEB_PAGING_SETTINGS_H

#include <limits.h>

typedef struct {
    char allowed[2048]; /* origins between spaces, as https://fcm.googleapis.com */
    char ca[PATH_MAX];  /* empty for the system's authorities */
    char contact[128];  /* a mailto: or https: address for push services; empty for the server's */
} pw_paging_settings;

#endif
