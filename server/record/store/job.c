#include "server/record/store/job.h"

#include <stdlib.h>
#include <string.h>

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
    *job = (pw_job){.size = size, .file = *query->file, .count = query->count};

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

json_t *pw_job_to_json(const pw_job *job)
{
    json_t *values = json_array();
    for (size_t i = 0; i < job->count; i++) {
        json_t *value = job->values[i] != NULL ? json_string(job->values[i]) : json_null();
        if (json_array_append_new(values, value) != 0) {
            json_decref(values);
            return NULL;
        }
    }
    return json_pack("[s, s, o]", job->file.name, job->file.data, values);
}

pw_job *pw_job_from_json(json_t *json)
{
    pw_embedded_file file;
    json_t *values;
    if (json_unpack(json, "[s, s%, o]", &file.name, &file.data, &file.size, &values) != 0 ||
        json_array_size(values) > PW_QUERY_MAX_PARAMETERS) {
        return NULL;
    }
    pw_query query = {.file = &file};
    for (size_t i = 0; i < json_array_size(values); i++) {
        pw_query_add_text(&query, json_string_value(json_array_get(values, i)));
    }
    return pw_job_create(&query);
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
    queue->bytes += job->size;
}

pw_job *pw_job_queue_pop(pw_job_queue *queue)
{
    pw_job *job = queue->head;
    if (job != NULL) {
        queue->head = job->next;
        queue->count--;
        queue->bytes -= job->size;
    }
    return job;
}
