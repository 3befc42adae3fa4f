/* How the species of haemoglobin, and water, absorb light from green to near infrared. */
#ifndef PW_ALGORITHMS_BLOOD_EXTINCTION_H
#define PW_ALGORITHMS_BLOOD_EXTINCTION_H

typedef enum {
    PW_OXYHAEMOGLOBIN,
    PW_DEOXYHAEMOGLOBIN,
    PW_CARBOXYHAEMOGLOBIN,
    PW_METHAEMOGLOBIN,
    PW_SPECIES_COUNT
} pw_species;

enum {
    PW_SHORTEST_NM = 520,
    PW_LONGEST_NM = 1000,
};

/* As -ln(light) for each centimetre. */
typedef struct {
    double species[PW_SPECIES_COUNT]; /* of 1 g/dL */
    double water;                     /* pure */
} pw_extinction;

/* For wavelengths within the two above, and a nanometre or two beyond. Far beyond, all is NAN. */
pw_extinction pw_extinction_at(double nm);

#endif
