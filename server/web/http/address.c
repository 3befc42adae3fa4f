#include "server/web/http/address.h"

#include <stdio.h>
#include <string.h>

#include "support/text.h"

bool pw_address_parse(const char *text, pw_address *address, pw_error *error)
{
    const char *colon = strrchr(text, ':');
    const char *host = text;
    size_t length = colon ? (size_t)(colon - text) : 0;
    if (length >= 2 && host[0] == '[' && host[length - 1] == ']') {
        host++;
        length -= 2;
    }
    int64_t port = 0;
    if (length == 0 || length >= sizeof address->host ||
        !pw_text_to_integer(colon + 1, 1, UINT16_MAX, &port)) {
        return PW_FAIL(error, "\"%s\" is not HOST:PORT with a port from 1 to 65535", text);
    }
    snprintf(address->host, sizeof address->host, "%.*s", (int)length, host);
    snprintf(address->port, sizeof address->port, "%d", (int)port);
    return true;
}

static const char *remedy_for(int code)
{
    switch (code) {
    case UV_EADDRINUSE:
        return "stop the program that has the port, or choose another";
    case UV_EACCES:
        return "choose a port above 1023";
    default:
        return "use an address of this machine";
    }
}

bool pw_address_listen(const char *text, uv_tcp_t *listener, uv_connection_cb on_connection,
                       pw_error *error)
{
    pw_address address;
    if (!pw_address_parse(text, &address, error)) {
        return false;
    }
    uv_getaddrinfo_t lookup;
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_PASSIVE | AI_NUMERICSERV};
    int code = uv_getaddrinfo(listener->loop, &lookup, NULL, address.host, address.port, &hints);
    if (code == 0) {
        code = uv_tcp_bind(listener, lookup.addrinfo->ai_addr, 0);
        uv_freeaddrinfo(lookup.addrinfo);
    }
    if (code == 0) {
        code = uv_listen((uv_stream_t *)listener, SOMAXCONN, on_connection);
    }
    if (code < 0) {
        return PW_FAIL(error, "cannot listen on %s: %s; %s", text, uv_strerror(code),
                       remedy_for(code));
    }
    return true;
}

pw_remote_address pw_remote_address_of(const uv_tcp_t *socket)
{
    pw_remote_address peer = {{0}};
    struct sockaddr_storage address;
    int size = sizeof address;
    if (uv_tcp_getpeername(socket, (struct sockaddr *)&address, &size) == 0) {
        uv_ip_name((struct sockaddr *)&address, peer.text, sizeof peer.text);
    }
    return peer;
}
