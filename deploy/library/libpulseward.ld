/* GNU ld script
   -lpulseward takes <pulseward.h> from the shared object, and each estimator from the archive. */
INPUT(AS_NEEDED(libpulseward.so.0) libpulseward.a)
