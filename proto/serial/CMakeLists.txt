pw_add_library(pw_serial LINKS pw_pack pw_algorithms)
