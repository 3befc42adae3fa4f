#include "server/web/paging/sender.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include <curl/curl.h>

#include "support/memory.h"

enum {
    /* An alarm that takes longer is better sent again. */
    TIMEOUT_MS = 8000,
    IDLE_MS = 60000,
};

typedef struct outgoing_post {
    CURL *transfer;
    struct curl_slist *headers;
    pw_post_result result;
    TAILQ_ENTRY(outgoing_post) link;
} outgoing_post;

TAILQ_HEAD(post_list, outgoing_post);

struct pw_http_sender {
    const char *ca;
    pthread_t thread;
    CURLM *transfers;
    struct post_list running; /* the thread's */

    pthread_mutex_t lock; /* of the rest */
    struct post_list waiting;
    struct post_list done;
    bool stopping;
};

static void free_post(outgoing_post *post)
{
    curl_easy_cleanup(post->transfer);
    curl_slist_free_all(post->headers);
    free(post);
}

/* False once it must stop. */
static bool begin_waiting(pw_http_sender *sender)
{
    pthread_mutex_lock(&sender->lock);
    for (outgoing_post *post = TAILQ_FIRST(&sender->waiting); post; post = TAILQ_NEXT(post, link)) {
        curl_multi_add_handle(sender->transfers, post->transfer);
    }
    TAILQ_CONCAT(&sender->running, &sender->waiting, link);
    bool stopping = sender->stopping;
    pthread_mutex_unlock(&sender->lock);
    return !stopping;
}

static void finish(pw_http_sender *sender, const CURLMsg *message)
{
    outgoing_post *post = NULL;
    curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &post);
    curl_easy_getinfo(post->transfer, CURLINFO_RESPONSE_CODE, &post->result.status);
    post->result.cause = curl_easy_strerror(message->data.result);
    curl_multi_remove_handle(sender->transfers, post->transfer);
    TAILQ_REMOVE(&sender->running, post, link);
    pthread_mutex_lock(&sender->lock);
    TAILQ_INSERT_TAIL(&sender->done, post, link);
    pthread_mutex_unlock(&sender->lock);
}

static void *run(void *context)
{
    pw_http_sender *sender = context;
    pthread_setname_np(pthread_self(), "pw-paging");
    while (begin_waiting(sender)) {
        int count = 0;
        curl_multi_perform(sender->transfers, &count);
        for (const CURLMsg *message; (message = curl_multi_info_read(sender->transfers, &count));) {
            finish(sender, message);
        }
        curl_multi_poll(sender->transfers, NULL, 0, IDLE_MS, NULL);
    }
    return NULL;
}

pw_http_sender *pw_http_sender_start(const char *ca, pw_error *error)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
    pw_http_sender *sender = pw_allocate(sizeof *sender);
    sender->ca = ca;
    sender->transfers = pw_require_memory(curl_multi_init());
    TAILQ_INIT(&sender->running);
    TAILQ_INIT(&sender->waiting);
    TAILQ_INIT(&sender->done);
    pthread_mutex_init(&sender->lock, NULL);
    if (pthread_create(&sender->thread, NULL, run, sender) != 0) {
        pw_error_set(error, "cannot start a thread; raise the limits on memory and processes");
        curl_multi_cleanup(sender->transfers);
        free(sender);
        return NULL;
    }
    return sender;
}

void pw_http_sender_stop(pw_http_sender *sender)
{
    if (sender == NULL) {
        return;
    }
    pthread_mutex_lock(&sender->lock);
    sender->stopping = true;
    pthread_mutex_unlock(&sender->lock);
    curl_multi_wakeup(sender->transfers);
    pthread_join(sender->thread, NULL);
    TAILQ_CONCAT(&sender->done, &sender->running, link);
    for (outgoing_post *post = TAILQ_FIRST(&sender->done), *next; post; post = next) {
        next = TAILQ_NEXT(post, link);
        curl_multi_remove_handle(sender->transfers, post->transfer);
        free_post(post);
    }
    curl_multi_cleanup(sender->transfers);
    pthread_mutex_destroy(&sender->lock);
    free(sender);
}

static size_t discard(const char *bytes, size_t size, size_t count, void *context)
{
    (void)bytes;
    (void)context;
    return size * count;
}

static struct curl_slist *list_headers(const char *lines)
{
    struct curl_slist *list = NULL;
    pw_buffer line = {0};
    for (const char *end; (end = strchr(lines, '\n')) != NULL; lines = end + 1) {
        pw_buffer_clear(&line);
        pw_buffer_append(&line, lines, (size_t)(end - lines));
        list = pw_require_memory(curl_slist_append(list, line.data));
    }
    pw_buffer_free(&line);
    return list;
}

void pw_http_sender_post(pw_http_sender *sender, int64_t tag, const char *url, const char *headers,
                         const pw_buffer *body)
{
    outgoing_post *post = pw_allocate(sizeof *post);
    CURL *transfer = post->transfer = pw_require_memory(curl_easy_init());
    post->headers = list_headers(headers);
    post->result.tag = tag;
    curl_easy_setopt(transfer, CURLOPT_PRIVATE, post);
    curl_easy_setopt(transfer, CURLOPT_URL, url);
    curl_easy_setopt(transfer, CURLOPT_HTTPHEADER, post->headers);
    curl_easy_setopt(transfer, CURLOPT_POSTFIELDSIZE, (long)body->size);
    curl_easy_setopt(transfer, CURLOPT_COPYPOSTFIELDS, body->data);
    curl_easy_setopt(transfer, CURLOPT_WRITEFUNCTION, discard);
    curl_easy_setopt(transfer, CURLOPT_TIMEOUT_MS, (long)TIMEOUT_MS);
    curl_easy_setopt(transfer, CURLOPT_NOSIGNAL, 1L);
    /* Or a name server that hangs would hold up every other transfer when this one times out. */
    curl_easy_setopt(transfer, CURLOPT_QUICK_EXIT, 1L);
    if (*sender->ca) {
        curl_easy_setopt(transfer, CURLOPT_CAINFO, sender->ca);
    }
    pthread_mutex_lock(&sender->lock);
    TAILQ_INSERT_TAIL(&sender->waiting, post, link);
    pthread_mutex_unlock(&sender->lock);
    curl_multi_wakeup(sender->transfers);
}

bool pw_http_sender_take_result(pw_http_sender *sender, pw_post_result *result)
{
    pthread_mutex_lock(&sender->lock);
    outgoing_post *post = TAILQ_FIRST(&sender->done);
    if (post != NULL) {
        TAILQ_REMOVE(&sender->done, post, link);
    }
    pthread_mutex_unlock(&sender->lock);
    if (post == NULL) {
        return false;
    }
    *result = post->result;
    free_post(post);
    return true;
}
