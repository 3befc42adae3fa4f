/* The server on a loopback port, with its clients played from the same thread. */
#include <arpa/inet.h>
#include <string.h>
#include <unistd.h>

#include "server/web/http/connection.h"
#include "support/clock.h"
#include "tests/unit/unit.h"

#define GET(path) "GET " path " HTTP/1.1\r\nHost: h\r\n\r\n"
#define UPGRADE                                                                                    \
    "GET /socket HTTP/1.1\r\nHost: h\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"             \
    "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n"

/* Turns the loop until the condition holds. The patience is a guard, not a measurement. */
#define RUN_UNTIL(condition)                                                                       \
    for (int64_t give_up_ms = pw_monotonic_ms() + 60000; !(condition); turn()) {                   \
        assert_true(pw_monotonic_ms() < give_up_ms);                                               \
    }

static const char PIECE[64 * 1024];

static struct {
    uv_loop_t loop;
    pw_http_server *server;
    struct sockaddr_in address;
    pw_http_exchange *held;
    size_t pieces_written;
    bool stream_abandoned;
    pw_websocket *websocket;
    pw_buffer heard;
} fixture;

static void turn(void)
{
    uv_run(&fixture.loop, UV_RUN_NOWAIT);
    pw_sleep_ms(1);
}

static void write_endlessly(void *exchange, bool open)
{
    if (!open) {
        fixture.stream_abandoned = true;
        pw_http_abandon(exchange);
        return;
    }
    fixture.pieces_written++;
    pw_http_write(exchange, PIECE, sizeof PIECE);
    pw_http_await_room(exchange, write_endlessly, exchange);
}

static void echo(void *context, const char *text, size_t size)
{
    (void)context;
    pw_websocket_send(fixture.websocket, text, size);
}

static void forget_websocket(void *context)
{
    (void)context;
    fixture.websocket = NULL;
}

static void handle(void *context, pw_http_exchange *exchange)
{
    (void)context;
    static const pw_websocket_events EVENTS = {echo, forget_websocket};
    const pw_buffer *path = &exchange->request.path;
    if (pw_websocket_is_requested(&exchange->request)) {
        fixture.websocket = pw_websocket_accept(exchange, &EVENTS, NULL);
    } else if (strcmp(path->data, "/hold") == 0) {
        fixture.held = exchange;
    } else if (strcmp(path->data, "/endless") == 0) {
        pw_http_begin(exchange, 200, "text/plain");
        write_endlessly(exchange, true);
    } else {
        pw_http_add_header(exchange, "Note", "one\r\nline");
        pw_http_respond(exchange, 200, "text/plain", path->data, path->size);
    }
}

static int start(void **state)
{
    (void)state;
    memset(&fixture, 0, sizeof fixture);
    signal(SIGPIPE, SIG_IGN);
    uv_loop_init(&fixture.loop);
    pw_http_settings settings = {.handle = handle, .headers = "", .limits = pw_http_default_limits};
    fixture.server = pw_http_server_create(&fixture.loop, &settings);

    /* Bound but not listening, this keeps the port from others and not from the server. */
    int holder = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(holder, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    uv_ip4_addr("127.0.0.1", 0, &fixture.address);
    socklen_t size = sizeof fixture.address;
    assert_int_equal(bind(holder, (struct sockaddr *)&fixture.address, size), 0);
    getsockname(holder, (struct sockaddr *)&fixture.address, &size);
    char address[32];
    snprintf(address, sizeof address, "127.0.0.1:%d", ntohs(fixture.address.sin_port));
    pw_error error;
    assert_true(pw_http_server_listen(fixture.server, address, NULL, &error));
    close(holder);
    return 0;
}

static int stop(void **state)
{
    (void)state;
    pw_http_server_close(fixture.server);
    uv_run(&fixture.loop, UV_RUN_DEFAULT);
    pw_buffer_free(&fixture.heard);
    return uv_loop_close(&fixture.loop);
}

static int connect_and_send(const char *text)
{
    int client = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(connect(client, (struct sockaddr *)&fixture.address, sizeof fixture.address),
                     0);
    assert_int_equal(write(client, text, strlen(text)), strlen(text));
    return client;
}

/* Adds what has come to `heard`, and says whether the server has hung up. */
static bool is_over(int client)
{
    char bytes[4096];
    ssize_t size = 0;
    while ((size = recv(client, bytes, sizeof bytes, MSG_DONTWAIT)) > 0) {
        pw_buffer_append(&fixture.heard, bytes, (size_t)size);
    }
    return size == 0 || errno != EAGAIN;
}

static const char *hears(int client, const char *text)
{
    is_over(client);
    pw_buffer_append_text(&fixture.heard, "");
    return memmem(fixture.heard.data, fixture.heard.size, text, strlen(text));
}

static void requests_sent_ahead_wait_for_a_late_answer(void **state)
{
    (void)state;
    int client =
        connect_and_send(GET("/hold") "HEAD /head HTTP/1.1\r\nHost: h\r\n\r\n" GET("/last"));
    RUN_UNTIL(fixture.held);
    pw_http_begin(fixture.held, 200, "text/plain");
    pw_http_write(fixture.held, "", 0);
    pw_http_write(fixture.held, "late", 4);
    pw_http_end(fixture.held);
    RUN_UNTIL(hears(client, "/last"));
    assert_non_null(hears(client, "\r\n\r\n4\r\nlate\r\n0\r\n\r\nHTTP/1.1 200 OK"));
    assert_non_null(hears(client, "Note: one  line\r\n"));
    assert_null(hears(client, "/head"));
    assert_false(is_over(client));
    close(client);
}

static void an_answer_may_outlive_its_client(void **state)
{
    (void)state;
    int client = connect_and_send(GET("/hold"));
    RUN_UNTIL(fixture.held);
    close(client);
    RUN_UNTIL(pw_http_server_statistics(fixture.server).connections == 0);
    pw_http_respond(fixture.held, 200, "text/plain", "late", 4);
    assert_int_equal(pw_http_server_statistics(fixture.server).responses[2], 0);
}

static void a_client_that_stops_reading_holds_up_only_itself(void **state)
{
    (void)state;
    int slow = connect_and_send(GET("/endless"));
    RUN_UNTIL(fixture.pieces_written > 0);
    for (int i = 0; i < 200; i++) {
        turn();
    }
    int quick = connect_and_send(GET("/quick"));
    RUN_UNTIL(hears(quick, "/quick"));
    assert_in_range(fixture.pieces_written, 1, 100);
    fixture.server->settings.limits.answer_ms = 1;
    RUN_UNTIL(fixture.stream_abandoned);
    close(slow);
    close(quick);
}

static void a_stalled_request_and_a_stalled_handler_are_ended(void **state)
{
    (void)state;
    int stalled = connect_and_send("GET / HT");
    int waiting = connect_and_send(GET("/hold"));
    RUN_UNTIL(fixture.held);
    fixture.server->settings.limits.request_ms = 1;
    fixture.server->settings.limits.answer_ms = 1;
    RUN_UNTIL(is_over(stalled) && is_over(waiting));
    assert_non_null(hears(waiting, "HTTP/1.1 503"));
    pw_http_respond(fixture.held, 200, "text/plain", "late", 4);
    close(stalled);
    close(waiting);
}

static void a_connection_too_many_is_closed_until_there_is_room(void **state)
{
    (void)state;
    fixture.server->settings.limits.connections_per_peer = 1;
    int first = connect_and_send("");
    int second = connect_and_send("");
    RUN_UNTIL(is_over(second));
    assert_false(is_over(first));
    close(first);
    close(second);
    RUN_UNTIL(pw_http_server_statistics(fixture.server).connections == 0);
    int third = connect_and_send(GET("/third"));
    RUN_UNTIL(hears(third, "/third"));
    assert_int_equal(pw_http_server_statistics(fixture.server).refused_connections, 1);
    close(third);
}

static int open_websocket(void)
{
    int client = connect_and_send(UPGRADE);
    RUN_UNTIL(hears(client, "Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=")); /* RFC 6455 */
    return client;
}

static void a_websocket_echoes_and_refuses_an_oversized_message(void **state)
{
    (void)state;
    int client = open_websocket();
    assert_int_equal(write(client, "\x81\x82\0\0\0\0hi", 8), 8);
    RUN_UNTIL(hears(client, "\x81\x02hi"));
    assert_int_equal(write(client, "\x81\xfe\xff\xff\0\0\0\0h", 9), 9);
    RUN_UNTIL(is_over(client));
    assert_non_null(hears(client, "\x88\x02\x03\xf1")); /* a close, with 1009 */
    close(client);
}

static void a_websocket_that_stops_reading_is_dropped(void **state)
{
    (void)state;
    int client = open_websocket();
    while (fixture.websocket) {
        assert_in_range(pw_websocket_backlog(fixture.websocket), 0, PW_WEBSOCKET_MAX_BACKLOG);
        pw_websocket_send(fixture.websocket, PIECE, sizeof PIECE);
        pw_websocket_flush(fixture.websocket);
        turn();
    }
    close(client);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(requests_sent_ahead_wait_for_a_late_answer),
        TEST(an_answer_may_outlive_its_client),
        TEST(a_client_that_stops_reading_holds_up_only_itself),
        TEST(a_stalled_request_and_a_stalled_handler_are_ended),
        TEST(a_connection_too_many_is_closed_until_there_is_room),
        TEST(a_websocket_echoes_and_refuses_an_oversized_message),
        TEST(a_websocket_that_stops_reading_is_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
