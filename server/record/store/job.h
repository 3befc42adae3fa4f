/* A query that owns its statement and its parameters, so that it can wait in a queue for another
 * thread. */
#ifndef PW_SERVER_RECORD_STORE_JOB_H
#define PW_SERVER_RECORD_STORE_JOB_H

#include <stddef.h>

#include <jansson.h>

#include "server/record/store/query.h"

/* One allocation: release it with free(). */
typedef struct pw_job {
    struct pw_job *next;
    void *context;   /* its creator's */
    uint64_t number; /* likewise */
    size_t size;     /* of the allocation */
    pw_embedded_file file;
    size_t count;
    const char *values[]; /* followed by the text that they point to */
} pw_job;

/* First in, first out. All zeros is empty. Its user does the locking. */
typedef struct {
    pw_job *head;
    pw_job *tail;
    size_t count;
    size_t bytes;
} pw_job_queue;

pw_job *pw_job_create(const pw_query *query);

/* The query borrows from the job. */
pw_query pw_job_query(const pw_job *job);

/* NULL if a parameter is not UTF-8, which the database would refuse too. */
json_t *pw_job_to_json(const pw_job *job);

/* NULL unless pw_job_to_json made it. */
pw_job *pw_job_from_json(json_t *json);

void pw_job_queue_push(pw_job_queue *queue, pw_job *job);

/* NULL if the queue is empty. */
pw_job *pw_job_queue_pop(pw_job_queue *queue);

#endif
