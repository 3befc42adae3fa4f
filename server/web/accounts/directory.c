#include "server/web/accounts/directory.h"

#include <stdlib.h>
#include <string.h>

/* Both kinds of entry begin with the text that is their key, so one comparison serves. */
_Static_assert(offsetof(pw_account, user.name) == 0, "an account begins with its key");
_Static_assert(offsetof(pw_credential, digest.text) == 0, "a credential begins with its key");

static int compare_keys(const void *left, const void *right)
{
    return strcmp(left, right);
}

static void sort(pw_buffer *entries, size_t entry_size)
{
    if (entries->data) {
        qsort(entries->data, entries->size / entry_size, entry_size, compare_keys);
    }
}

static void *find(const pw_buffer *entries, size_t entry_size, const char *key)
{
    if (!entries->data) {
        return NULL;
    }
    return bsearch(key, entries->data, entries->size / entry_size, entry_size, compare_keys);
}

static pw_credential *list_credentials(const pw_directory *directory, size_t *count)
{
    *count = directory->credentials.size / sizeof(pw_credential);
    return (void *)directory->credentials.data;
}

void pw_directory_add_account(pw_directory *directory, const pw_account *account)
{
    pw_buffer_append(&directory->accounts, account, sizeof *account);
}

void pw_directory_add_credential(pw_directory *directory, const pw_credential *credential)
{
    pw_buffer_append(&directory->credentials, credential, sizeof *credential);
}

void pw_directory_sort(pw_directory *directory)
{
    sort(&directory->accounts, sizeof(pw_account));
    sort(&directory->credentials, sizeof(pw_credential));
}

const pw_account *pw_directory_find_account(const pw_directory *directory, const char *name)
{
    return find(&directory->accounts, sizeof(pw_account), name);
}

pw_credential *pw_directory_find_credential(const pw_directory *directory, const pw_digest *digest)
{
    return find(&directory->credentials, sizeof(pw_credential), digest->text);
}

const pw_user *pw_directory_user_of(const pw_directory *directory, const pw_credential *credential,
                                    int64_t now_ms)
{
    const pw_account *account = pw_directory_find_account(directory, credential->user_name);
    if (!account || credential->revoked) {
        return NULL;
    }
    bool is_token = credential->epoch == 0;
    bool is_current = credential->epoch == account->epoch && now_ms < credential->expires_ms;
    return is_token || is_current ? &account->user : NULL;
}

bool pw_directory_has_session(const pw_directory *directory, const char *user_name, int64_t now_ms)
{
    size_t count = 0;
    const pw_credential *credentials = list_credentials(directory, &count);
    for (size_t i = 0; i < count; i++) {
        if (credentials[i].epoch != 0 && strcmp(credentials[i].user_name, user_name) == 0 &&
            pw_directory_user_of(directory, &credentials[i], now_ms) != NULL) {
            return true;
        }
    }
    return false;
}

size_t pw_directory_count_credentials(const pw_directory *directory, const char *user_name)
{
    size_t count = 0;
    const pw_credential *credentials = list_credentials(directory, &count);
    size_t matches = 0;
    for (size_t i = 0; i < count; i++) {
        matches += strcmp(credentials[i].user_name, user_name) == 0;
    }
    return matches;
}

/* A credential only ever gains time or is revoked, so two views of it always merge. */
static void merge(pw_credential *stored, const pw_credential *ours)
{
    if (ours->revoked && !stored->revoked) {
        stored->revoked = true;
        stored->unsaved = true;
    }
    if (ours->expires_ms > stored->expires_ms) {
        stored->expires_ms = ours->expires_ms;
        stored->unsaved = true;
    }
}

void pw_directory_replace(pw_directory *directory, pw_directory *fresh, int64_t now_ms)
{
    pw_directory_sort(fresh);
    pw_buffer missing = {0};
    size_t count = 0;
    const pw_credential *ours = list_credentials(directory, &count);
    for (size_t i = 0; i < count; i++) {
        if (!ours[i].unsaved) {
            continue;
        }
        pw_credential *stored = pw_directory_find_credential(fresh, &ours[i].digest);
        if (stored) {
            merge(stored, &ours[i]);
        } else if (now_ms < ours[i].expires_ms) {
            pw_buffer_append(&missing, &ours[i], sizeof ours[i]);
        }
    }
    pw_buffer_append(&fresh->credentials, missing.data, missing.size);
    pw_buffer_free(&missing);
    pw_directory_free(directory);
    *directory = *fresh;
    *fresh = (pw_directory){0};
    pw_directory_sort(directory);
}

void pw_directory_free(pw_directory *directory)
{
    pw_buffer_free(&directory->accounts);
    pw_buffer_free(&directory->credentials);
}
