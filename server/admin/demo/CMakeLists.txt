pw_add_library(pw_demo LINKS pw_recording pw_setup dep::pq)
