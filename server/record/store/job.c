#include "server/record/store/job.h"

#include <stdlib.h>
#include <string.h>

#include <jansson.h>

#include "support/memory.h"

static size_t size_of(const char *text)
{
    return text != NULL ? strlen(text) + 1 : 0;
}

static const char *copy_to(char **room, const char *text)
{
    if (text == NULL) {
        return NULL;
    }
    const char *copy = *room;
    *room = stpcpy(*room, text) + 1;
    return copy;
}

pw_job *pw_job_create(const pw_query *query)
{
    size_t size = sizeof(pw_job) + size_of(query->file->name) + size_of(query->file->data);
    for (size_t i = 0; i < query->count; i++) {
        size += sizeof(const char *) + size_of(pw_query_value(query, i));
    }
    pw_job *job = pw_allocate(size);
    *job = (pw_job){.file = *query->file, .count = query->count};

    char *room = (char *)&job->values[query->count];
    job->file.name = copy_to(&room, query->file->name);
    job->file.data = copy_to(&room, query->file->data);
    for (size_t i = 0; i < query->count; i++) {
        job->values[i] = copy_to(&room, pw_query_value(query, i));
    }
    return job;
}

pw_query pw_job_query(const pw_job *job)
{
    pw_query query = {.file = &job->file};
    for (size_t i = 0; i < job->count; i++) {
        pw_query_add_text(&query, job->values[i]);
    }
    return query;
}

char *pw_query_to_text(const pw_query *query)
{
    json_t *values = json_array();
    for (size_t i = 0; i < query->count; i++) {
        const char *value = pw_query_value(query, i);
        if (json_array_append_new(values, value != NULL ? json_string(value) : json_null()) != 0) {
            json_decref(values);
            return NULL;
        }
    }
    json_t *json = json_pack("[s, s, o]", query->file->name, query->file->data, values);
    char *text = json_dumps(json, JSON_COMPACT);
    json_decref(json);
    return text;
}

pw_job *pw_job_from_text(const char *text)
{
    json_t *json = json_loads(text, 0, NULL);
    pw_embedded_file file;
    json_t *values;
    pw_job *job = NULL;
    if (json_unpack(json, "[s, s%, o]", &file.name, &file.data, &file.size, &values) == 0 &&
        json_array_size(values) <= PW_QUERY_MAX_PARAMETERS) {
        pw_query query = {.file = &file};
        for (size_t i = 0; i < json_array_size(values); i++) {
            pw_query_add_text(&query, json_string_value(json_array_get(values, i)));
        }
        job = pw_job_create(&query);
    }
    json_decref(json);
    return job;
}

void pw_job_queue_push(pw_job_queue *queue, pw_job *job)
{
    job->next = NULL;
    if (queue->head == NULL) {
        queue->head = job;
    } else {
        queue->tail->next = job;
    }
    queue->tail = job;
    queue->count++;
}

pw_job *pw_job_queue_pop(pw_job_queue *queue)
{
    pw_job *job = queue->head;
    if (job != NULL) {
        queue->head = job->next;
        queue->count--;
    }
    return job;
}
