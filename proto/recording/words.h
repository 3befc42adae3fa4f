/* Cuts the name of a signal into words, so that case, spacing and punctuation do not matter. */
#ifndef PW_PROTO_RECORDING_WORDS_H
#define PW_PROTO_RECORDING_WORDS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    PW_MOST_WORDS = 12,
    PW_WORD_SIZE = 32,
};

typedef struct {
    size_t count;
    size_t bare_count; /* of the words before the first bracket */
    char words[PW_MOST_WORDS][PW_WORD_SIZE];
} pw_word_list;

typedef struct {
    char text[PW_MOST_WORDS * PW_WORD_SIZE];
} pw_joined_words;

/* Cuts at punctuation, and with `at_humps` also inside "redAdc". Lowers the case. */
pw_word_list pw_words_split(const char *name, bool at_humps);

/* The words from `first` up to `end`, with one character or nothing between them. */
pw_joined_words pw_words_join(const pw_word_list *list, size_t first, size_t end,
                              const char *between);

/* Whether the word is one of those that `list` has between spaces. The list may be NULL. */
bool pw_word_is_listed(const char *list, const char *word);

#endif
