#include "server/ward/service/feed.h"

#include <stdlib.h>

#include "support/memory.h"
#include "support/text.h"

pw_feed *pw_feed_create(const char *gateway_id, pw_recorder *recorder,
                        const pw_patient_context *patient)
{
    pw_feed *feed = pw_allocate(sizeof *feed);
    pw_text_copy(feed->gateway_id, sizeof feed->gateway_id, gateway_id);
    feed->stream.recorder = recorder;
    feed->stream.gateway_id = feed->gateway_id;
    feed->stream.patient = *patient;
    feed->stream.sensor_memory = patient->sensor_memory;
    pthread_mutex_init(&feed->lock, NULL);
    pthread_mutex_init(&feed->stream.manoeuvre.lock, NULL);
    return feed;
}

void pw_feed_destroy(pw_feed *feed)
{
    pthread_mutex_destroy(&feed->stream.manoeuvre.lock);
    pthread_mutex_destroy(&feed->lock);
    free(feed);
}

void pw_feed_set_patient(pw_feed *feed, const pw_patient_context *patient)
{
    pthread_mutex_lock(&feed->lock);
    feed->new_patient = *patient;
    atomic_store(&feed->has_new_patient, true);
    pthread_mutex_unlock(&feed->lock);
}

void pw_feed_update_stream(pw_feed *feed)
{
    if (atomic_load(&feed->has_new_patient)) {
        pthread_mutex_lock(&feed->lock);
        feed->stream.patient = feed->new_patient;
        atomic_store(&feed->has_new_patient, false);
        pthread_mutex_unlock(&feed->lock);
    }
}

void pw_feed_set_refusal(pw_feed *feed, const char *cause)
{
    pthread_mutex_lock(&feed->lock);
    pw_error_set(&feed->new_refusal, "%s", cause);
    atomic_store(&feed->has_new_refusal, true);
    pthread_mutex_unlock(&feed->lock);
}

bool pw_feed_take_refusal(pw_feed *feed, pw_error *refusal)
{
    if (!atomic_load(&feed->has_new_refusal)) {
        return false;
    }
    pthread_mutex_lock(&feed->lock);
    *refusal = feed->new_refusal;
    atomic_store(&feed->has_new_refusal, false);
    pthread_mutex_unlock(&feed->lock);
    return true;
}
