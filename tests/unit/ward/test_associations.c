/* Whose a frame is. */
#include "server/ward/association.h"
#include "tests/unit/unit.h"

enum {
    BOOT = 5,
    OTHER_BOOT = 6,
};

/* Patient 1 from frame 100, nobody from frame 200, and patient 2 from frame 300. */
static const pw_associations HISTORY = {
    .items = {{.admission_id = 1, .from = {1000, BOOT, 100}},
              {.admission_id = 0, .from = {2000, BOOT, 200}},
              {.admission_id = 2, .from = {3000, BOOT, 300}}},
    .count = 3,
};

static int64_t owner(const pw_associations *history, int64_t wall_ms, uint64_t boot_id,
                     uint64_t sequence)
{
    return pw_associations_find(history, (pw_frame_position){wall_ms, boot_id, sequence})
        .admission_id;
}

static void a_frame_goes_to_the_patient_of_its_place_whatever_its_date(void **state)
{
    (void)state;
    assert_int_equal(owner(&HISTORY, 9000, BOOT, 99), 0);
    assert_int_equal(owner(&HISTORY, 9000, BOOT, 199), 1);
    assert_int_equal(owner(&HISTORY, 9000, BOOT, 200), 0);
    assert_int_equal(owner(&HISTORY, 0, BOOT, 300), 2);
}

static void a_frame_of_another_stream_goes_by_the_clock_and_its_steps(void **state)
{
    (void)state;
    pw_associations history = HISTORY;
    assert_int_equal(owner(&history, 1999, OTHER_BOOT, 300), 1);
    pw_associations_shift(&history, -1500);
    assert_int_equal(owner(&history, 1999, OTHER_BOOT, 0), 2);
}

static void a_live_frame_is_the_latest_patients_unless_it_was_on_its_way(void **state)
{
    (void)state;
    assert_int_equal(
        pw_associations_find_live(&HISTORY, (pw_frame_position){0, OTHER_BOOT, 0}).admission_id, 2);
    assert_int_equal(
        pw_associations_find_live(&HISTORY, (pw_frame_position){0, BOOT, 299}).admission_id, 0);
}

static void the_oldest_is_the_one_forgotten_and_its_frames_are_nobodys(void **state)
{
    (void)state;
    pw_associations history = {0};
    for (int64_t id = 1; id <= PW_MAX_ASSOCIATIONS + 1; id++) {
        pw_associations_add(&history, (pw_association){.admission_id = id, .from.wall_ms = id});
    }
    assert_int_equal(owner(&history, 1, BOOT, 0), 0);
    assert_int_equal(owner(&history, 2, BOOT, 0), 2);
    assert_int_equal(pw_associations_latest(&history).admission_id, PW_MAX_ASSOCIATIONS + 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_goes_to_the_patient_of_its_place_whatever_its_date),
        cmocka_unit_test(a_frame_of_another_stream_goes_by_the_clock_and_its_steps),
        cmocka_unit_test(a_live_frame_is_the_latest_patients_unless_it_was_on_its_way),
        cmocka_unit_test(the_oldest_is_the_one_forgotten_and_its_frames_are_nobodys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
