#include "server/web/api/pages.h"

#include <stdio.h>
#include <string.h>

#include "server/web/pages/web.h"

#define HTML "text/html; charset=utf-8"

static const struct {
    const char *extension;
    const char *type;
} TYPES[] = {
    {".html", HTML},
    {".css", "text/css; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".webmanifest", "application/manifest+json"},
    {".svg", "image/svg+xml"},
    {".png", "image/png"},
    {".otf", "font/otf"},
    {".ttf", "font/ttf"},
    {".woff2", "font/woff2"},
};

static const char *type_of(const pw_embedded_file *file)
{
    const char *extension = strrchr(file->name, '.');
    for (size_t i = 0; extension && i < PW_COUNT_OF(TYPES); i++) {
        if (strcmp(extension, TYPES[i].extension) == 0) {
            return TYPES[i].type;
        }
    }
    return "application/octet-stream";
}

static const pw_embedded_file *find_file(const char *path)
{
    const pw_embedded_file *file = pw_embedded_find(&pw_web_files, path + 1);
    if (file) {
        return file;
    }
    char name[PW_HTTP_MAX_TARGET + sizeof ".html"];
    snprintf(name, sizeof name, "%s.html", path[1] ? path + 1 : "index");
    return pw_embedded_find(&pw_web_files, name);
}

pw_digest pw_pages_digest(void)
{
    pw_buffer digests = {0};
    for (size_t i = 0; i < pw_web_files.count; i++) {
        const pw_embedded_file *file = &pw_web_files.files[i];
        /* A binary file is read only up to its first NUL, so its size counts too. */
        pw_buffer_printf(&digests, "%s %zu ", pw_digest_of(file->data).text, file->size);
    }
    pw_digest digest = pw_digest_of(digests.data);
    pw_buffer_free(&digests);
    return digest;
}

bool pw_pages_is_page(const char *path)
{
    const pw_embedded_file *file = find_file(path);
    return file && strcmp(type_of(file), HTML) == 0;
}

/* The browser asks each time whether its copy is current, so old and new scripts never mix. */
static void serve_asset(pw_call *call, const pw_embedded_file *file)
{
    char tag[24];
    snprintf(tag, sizeof tag, "\"%.16s\"", call->api->pages_digest.text);
    pw_http_add_header(call->exchange, "Cache-Control", "no-cache");
    pw_http_add_header(call->exchange, "ETag", "%s", tag);
    const char *held = pw_http_header(call->request, "If-None-Match");
    if (held && strcmp(held, tag) == 0) {
        pw_call_reply_bytes(call, 304, NULL, NULL, 0);
    } else {
        pw_call_reply_bytes(call, 200, type_of(file), file->data, file->size);
    }
}

void pw_pages_serve(pw_call *call)
{
    const pw_http_request *request = call->request;
    const pw_embedded_file *file = find_file(request->path.data);
    bool reads = strcmp(request->method, "GET") == 0 || strcmp(request->method, "HEAD") == 0;
    if (!file || !reads) {
        pw_call_refuse(call, 404, "There is nothing at this address. See %s.",
                       pw_call_speaks_fhir(call) ? "/fhir/metadata" : "/api/v1/openapi.json");
    } else if (strcmp(type_of(file), HTML) != 0) {
        serve_asset(call, file);
    } else {
        const pw_embedded_file *page = call->signed_in ? file : find_file("/sign-in");
        pw_http_add_header(call->exchange, "Cache-Control", "no-store");
        pw_call_reply_bytes(call, 200, HTML, page->data, page->size);
    }
}
