#include "proto/recording/words.h"

#include <ctype.h>
#include <string.h>

bool pw_word_is_listed(const char *list, const char *word)
{
    size_t length = strlen(word);
    for (const char *at = list; at != NULL && length > 0; at = strchr(at, ' ')) {
        at += *at == ' ';
        if (strncmp(at, word, length) == 0 && (at[length] == ' ' || at[length] == '\0')) {
            return true;
        }
    }
    return false;
}

static bool is_word_character(const char *at)
{
    return isalnum((unsigned char)*at) || (unsigned char)*at >= 0x80;
}

/* R turns "ECG (V)" into "ECG..V.". */
static bool opens_bracket(const char *at)
{
    return *at == '(' || *at == '[' || *at == '{' ||
           (at[0] == '.' && at[1] == '.' && at[strlen(at) - 1] == '.');
}

pw_word_list pw_words_split(const char *name, bool at_humps)
{
    pw_word_list list = {0};
    bool bracketed = false;
    const char *at = name;
    while (*at != '\0' && list.count < PW_MOST_WORDS) {
        if (!is_word_character(at)) {
            bracketed |= list.count > 0 && opens_bracket(at);
            at++;
            continue;
        }
        char *word = list.words[list.count++];
        list.bare_count += !bracketed;
        size_t length = 0;
        do {
            word[length++] = (char)tolower((unsigned char)*at++);
        } while (length < PW_WORD_SIZE - 1 && is_word_character(at) &&
                 !(at_humps && islower((unsigned char)at[-1]) && isupper((unsigned char)*at)));
    }
    return list;
}

pw_joined_words pw_words_join(const pw_word_list *list, size_t first, size_t end,
                              const char *between)
{
    pw_joined_words joined = {""};
    char *at = joined.text;
    for (size_t i = first; i < end; i++) {
        at = stpcpy(stpcpy(at, i > first ? between : ""), list->words[i]);
    }
    return joined;
}
