/* A bed and its alarms, as screens and hospital systems are shown them. Times are UTC, in ms. */
#ifndef PW_SERVER_WARD_BED_H
#define PW_SERVER_WARD_BED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/alarms/engine.h"
#include "algorithms/pipeline/findings.h"
#include "proto/command.h"
#include "server/ward/chart/chart.h"
#include "server/ward/chart/news2.h"
#include "server/ward/location.h"

enum {
    PW_MAX_BED_DEVICES = 4
};

/* How a device's link stands, for whoever must mend it. */
typedef struct {
    pw_monitor_identity monitor;
    int64_t last_data_ms; /* from its sensors or its monitor; 0 if this server has had none */
    char refusal[PW_MONITOR_FAULT_SIZE]; /* why the server last refused a message; or empty */
    int64_t refused_ms;
    pw_monitor_report *report; /* NULL unless it relays a bedside monitor, and is online */
} pw_device_status;

/* A device that is on the patient in a bed, or waits there for one. */
typedef struct {
    const char *id;
    bool portable; /* it follows its patient; else it is fixed to the bed */
    bool online;   /* live frames are arriving */
    void *link;    /* what the port open_device gave for it */
    const pw_device_status *status;
} pw_bed_device;

/* Its pointers are never NULL, unless they say so. */
typedef struct {
    const char *id;
    const char *ward_id;
    const char *label;
    pw_location location;   /* its unit is empty if none is set */
    const char *gateway_id; /* of its first device; empty if it has none */
    const char *nurse;      /* the user who is called first; empty if there is none */
    pw_coverage coverage;   /* who could be called now */
    int64_t revision;       /* changes with the nurse, the admission, the chart or the devices */

    int64_t admission_id; /* 0 for an empty bed */
    int64_t admitted_ms;
    const pw_chart *chart; /* blank in an empty bed */
    pw_news2 news2;
    int64_t audio_paused_until_ms; /* 0 unless it is paused */
    bool monitored;                /* the sensors are on somebody, or a high alarm is listed */
    bool simulated;                /* a simulator or recording feeds it, or fed this admission */

    /* While alarms are off: in standby, or in an empty bed. */
    int64_t alarms_resume_ms; /* if the pulse goes on; 0 while there is none */
    bool death_confirmed;

    size_t device_count;
    pw_bed_device devices[PW_MAX_BED_DEVICES]; /* a fixed one first */
    const char *lent_to; /* the bed where this bed's own portable device is now; else empty */

    bool online;        /* any of its devices is */
    size_t event_count; /* what pw_bed_simulate accepts; none for a real gateway */
    const pw_event_info *events;
    bool has_cuff; /* false too while its state is not known */
    pw_cuff_status cuff;
    const pw_pressure_source *pressure_estimated_from; /* NULL unless an estimate is on show */
    bool pressure_uncorrected;                         /* as in pw_findings */
    int64_t measured_ms;                               /* of the latest frame; 0 before the first */
    pw_reading readings[PW_METRIC_COUNT]; /* the best of its devices', and never stale */
} pw_bed;

/* Whether any of its devices relays a bedside monitor. */
static inline bool pw_bed_has_monitor(const pw_bed *bed)
{
    for (size_t i = 0; i < bed->device_count; i++) {
        if (bed->devices[i].status != NULL && bed->devices[i].status->monitor.make[0] != '\0') {
            return true;
        }
    }
    return false;
}

/* An alarm that is on the list. */
typedef struct {
    int64_t id;        /* below 2^53, and unique across servers and restarts */
    const pw_bed *bed; /* for an alarm of the whole ward, one with an empty id that is not listed */
    pw_alarm_kind kind;
    pw_alarm_state state;
    pw_priority priority;
    bool sounding;
    float value; /* these three as in pw_alarm */
    float limit;
    unsigned run_count;
    int64_t started_ms;
    const char *acknowledged_by; /* NULL unless it is acknowledged */
    int64_t acknowledged_ms;
    pw_tier tier;
    const char *received_by; /* NULL until a console of that tier has confirmed it */
    pw_source source;        /* of `value` */
    const char *words;       /* of the bedside monitor that raises it too; else NULL */
    bool unconfirmed;        /* the pulse contradicts that monitor */
} pw_bed_alarm;

typedef void pw_alarm_visitor(void *context, const pw_bed_alarm *alarm);

#endif
