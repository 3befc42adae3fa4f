/* Beds by ward and then by id, in natural order. All zeros is empty. The list owns no bed. */
#ifndef PW_SERVER_WARD_BED_LIST_H
#define PW_SERVER_WARD_BED_LIST_H

#include "server/ward/bed.h"

typedef struct {
    const pw_bed **items; /* release it with free() */
    size_t count;
    size_t capacity;
} pw_bed_list;

/* NULL if there is none. */
const pw_bed *pw_bed_list_find(const pw_bed_list *list, const char *ward_id, const char *id);

void pw_bed_list_insert(pw_bed_list *list, const pw_bed *bed);
void pw_bed_list_remove(pw_bed_list *list, size_t index);

#endif
