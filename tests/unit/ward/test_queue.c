#include <pthread.h>
#include <string.h>

#include "server/ward/service/queue.h"
#include "tests/unit/unit.h"

enum {
    CAPACITY = 1024,
    MESSAGE_COUNT = 20000,
};

/* Sizes that fit the capacity unevenly, so that the queue wraps at every possible place. */
static size_t size_of(unsigned number)
{
    return 1 + number * 37 % 300;
}

static void fill(unsigned char *message, unsigned number)
{
    memset(message, (unsigned char)number, size_of(number));
}

static void expect(const unsigned char *message, unsigned number)
{
    unsigned char wanted[CAPACITY];
    fill(wanted, number);
    assert_non_null(message);
    assert_memory_equal(message, wanted, size_of(number));
}

static void a_full_queue_refuses_and_loses_nothing(void **state)
{
    (void)state;
    pw_queue *queue = pw_queue_create(CAPACITY);
    unsigned written = 0;
    for (unsigned read = 0; read < MESSAGE_COUNT; read++) {
        for (void *room;
             (room = pw_queue_try_reserve(queue, size_of(written), CAPACITY)) != NULL;) {
            fill(room, written++);
            pw_queue_commit(queue);
        }
        expect(pw_queue_try_peek(queue), read);
        pw_queue_release(queue);
    }
    pw_queue_destroy(queue);
}

static void a_bound_leaves_room_for_others(void **state)
{
    (void)state;
    pw_queue *queue = pw_queue_create(CAPACITY);
    assert_non_null(pw_queue_try_reserve(queue, 200, 256));
    pw_queue_commit(queue);
    assert_null(pw_queue_try_reserve(queue, 200, 256));
    assert_non_null(pw_queue_try_reserve(queue, 200, CAPACITY));
    pw_queue_destroy(queue);
}

static void *produce(void *queue)
{
    for (unsigned number = 0; number < MESSAGE_COUNT; number++) {
        fill(pw_queue_reserve(queue, size_of(number)), number);
        pw_queue_commit(queue);
    }
    pw_queue_close(queue);
    return NULL;
}

static void every_message_crosses_threads_in_order_before_the_close(void **state)
{
    (void)state;
    pw_queue *queue = pw_queue_create(CAPACITY);
    pthread_t producer;
    assert_int_equal(pthread_create(&producer, NULL, produce, queue), 0);
    for (unsigned number = 0; number < MESSAGE_COUNT; number++) {
        expect(pw_queue_peek(queue), number);
        pw_queue_release(queue);
    }
    assert_null(pw_queue_peek(queue));
    assert_null(pw_queue_reserve(queue, 1));
    pthread_join(producer, NULL);
    pw_queue_destroy(queue);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_queue_refuses_and_loses_nothing),
        cmocka_unit_test(a_bound_leaves_room_for_others),
        cmocka_unit_test(every_message_crosses_threads_in_order_before_the_close),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
