/*
 * The way of a breath of oxygen: lungs, atrium, ventricle, and the arteries to a finger and a toe.
 * It rests until there is such a breath. Plain data, owned by the simulator.
 */
#ifndef PW_GATEWAY_SIMULATOR_CIRCULATION_H
#define PW_GATEWAY_SIMULATOR_CIRCULATION_H

#include <stdbool.h>

#include "gateway/simulator/patient.h"

enum {
    PW_EJECTED_HZ = 10,
    PW_EJECTED_POINTS = 64 * PW_EJECTED_HZ,
};

typedef struct {
    float litres_per_m2; /* that the heart pumps while blood travels there */
    float enrichment; /* of its blood: the share of the way from the resting saturation to 100 % */
    float on_the_way[2];
} pw_extremity;

typedef struct {
    bool on_oxygen; /* has been told to take a breath of it, and to hold it */

    float height_cm;
    float weight_kg;
    float area_m2;
    float output_l_min;
    float blood_l;
    float ejection_fraction;
    float atrial_residue_ml;
    float spreading; /* how much the arteries smear a change, as a share of its time in them */
    float reaction_s;
    float breath_mmhg; /* what a whole breath adds to the lungs' PO2 */
    float toe_so2_pct; /* at this instant */
    pw_extremity finger;
    pw_extremity toe;

    /* Private. */
    bool stirred;
    float told_s;
    float extra_mmhg;
    float washout_s;
    float shunt;
    float veins;
    float atrium;
    float ventricle;
    float beat_phase;
    float since_point_s;
    size_t newest;
    float ejected[PW_EJECTED_POINTS];
} pw_circulation;

void pw_circulation_init(pw_circulation *circulation, pw_random_source rng,
                         const pw_physiology *usual);

/* Once after each step of the patient, whose arterial saturation it raises. */
void pw_circulation_step(pw_circulation *circulation, pw_patient *patient, float step_s);

#endif
