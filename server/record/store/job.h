/* A query that owns its statement and its parameters, so that it can wait in a queue for another
 * thread. */
#ifndef PW_SERVER_RECORD_STORE_JOB_H
#define PW_SERVER_RECORD_STORE_JOB_H

#include <stddef.h>

#include "server/record/store/query.h"

/* One allocation: release it with free(). */
typedef struct pw_job {
    struct pw_job *next;
    void *context; /* its creator's */
    pw_embedded_file file;
    size_t count;
    const char *values[]; /* followed by the text that they point to */
} pw_job;

/* First in, first out. All zeros is empty. Its user does the locking. */
typedef struct {
    pw_job *head;
    pw_job *tail;
    size_t count;
} pw_job_queue;

pw_job *pw_job_create(const pw_query *query);

/* The query borrows from the job. */
pw_query pw_job_query(const pw_job *job);

/*
 * A query as the journal keeps it, in JSON: [name, statement, [value, ...]]. The caller frees it.
 * NULL if a parameter is not UTF-8, which the database would refuse too.
 */
char *pw_query_to_text(const pw_query *query);

/* NULL unless the text has that form. */
pw_job *pw_job_from_text(const char *text);

void pw_job_queue_push(pw_job_queue *queue, pw_job *job);

/* NULL if the queue is empty. */
pw_job *pw_job_queue_pop(pw_job_queue *queue);

#endif
