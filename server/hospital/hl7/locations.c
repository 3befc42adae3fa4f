#include "server/hospital/hl7/locations.h"

#include <strings.h>

static bool same(const char *a, const char *b)
{
    return strcasecmp(a, b) == 0;
}

/* Senders often leave out the facility, and so may an administrator who has only one. */
static bool is_in_unit(const pw_location *own, const pw_location *named)
{
    return *own->unit && same(own->unit, named->unit) &&
           (!*own->facility || !*named->facility || same(own->facility, named->facility));
}

static bool is_ward_id(const json_t *servers, const char *unit)
{
    for (size_t s = 0; s < json_array_size(servers); s++) {
        const json_t *wards = json_object_get(json_array_get(servers, s), "wards");
        for (size_t w = 0; w < json_array_size(wards); w++) {
            if (same(json_string_value(json_array_get(wards, w)), unit)) {
                return true;
            }
        }
    }
    return false;
}

/* Whether the unit is that of this ward, or with NULL of any ward that this server watches. */
static bool is_unit_of(const pw_ward *ward, const char *ward_id, const pw_location *named)
{
    for (size_t i = 0; i < pw_ward_bed_count(ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(ward, i);
        if ((ward_id == NULL || same(bed->ward_id, ward_id)) &&
            (same(bed->ward_id, named->unit) || is_in_unit(&bed->location, named))) {
            return true;
        }
    }
    return false;
}

static pw_place find_located_bed(const pw_ward *ward, const pw_location *named)
{
    pw_place place = {PW_PLACE_ELSEWHERE, NULL};
    for (size_t i = 0; i < pw_ward_bed_count(ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(ward, i);
        const pw_location *own = &bed->location;
        if (is_in_unit(own, named) && same(own->bed, named->bed) &&
            (!*own->room || same(own->room, named->room))) {
            place = place.kind == PW_PLACE_ELSEWHERE ? (pw_place){PW_PLACE_OUR_BED, bed}
                                                     : (pw_place){PW_PLACE_AMBIGUOUS, NULL};
        }
    }
    return place;
}

pw_place pw_find_place(const pw_ward *ward, const json_t *servers, const pw_location *named)
{
    if (!*named->unit && !*named->room && !*named->bed) {
        return (pw_place){PW_PLACE_UNSTATED, NULL};
    }
    pw_place place = find_located_bed(ward, named);
    if (place.kind != PW_PLACE_ELSEWHERE) {
        return place;
    }
    bool ours = is_unit_of(ward, NULL, named);
    bool known = ours || is_ward_id(servers, named->unit);
    for (size_t i = 0; i < pw_ward_bed_count(ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(ward, i);
        if (!*bed->location.unit && same(bed->id, named->bed) &&
            (!known || is_unit_of(ward, bed->ward_id, named))) {
            return (pw_place){PW_PLACE_OUR_BED, bed};
        }
    }
    return (pw_place){ours || !*named->unit ? PW_PLACE_OUR_UNIT : PW_PLACE_ELSEWHERE, NULL};
}
