#include "server/ward/bed_list.h"

#include <string.h>

#include "support/memory.h"

static int compare(const pw_bed *bed, const char *ward_id, const char *id)
{
    int order = strverscmp(bed->ward_id, ward_id);
    return order != 0 ? order : strverscmp(bed->id, id);
}

/* Where the bed is, or belongs. */
static size_t place_of(const pw_bed_list *list, const char *ward_id, const char *id)
{
    size_t low = 0;
    size_t high = list->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare(list->items[middle], ward_id, id) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const pw_bed *pw_bed_list_find(const pw_bed_list *list, const char *ward_id, const char *id)
{
    size_t place = place_of(list, ward_id, id);
    bool found = place < list->count && compare(list->items[place], ward_id, id) == 0;
    return found ? list->items[place] : NULL;
}

void pw_bed_list_insert(pw_bed_list *list, const pw_bed *bed)
{
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 16;
        list->items = pw_reallocate(list->items, list->capacity * sizeof(const pw_bed *));
    }
    size_t place = place_of(list, bed->ward_id, bed->id);
    memmove(list->items + place + 1, list->items + place,
            (list->count++ - place) * sizeof(const pw_bed *));
    list->items[place] = bed;
}

void pw_bed_list_remove(pw_bed_list *list, size_t index)
{
    memmove(list->items + index, list->items + index + 1,
            (--list->count - index) * sizeof(const pw_bed *));
}
