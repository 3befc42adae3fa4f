pw_add_library(pw_relay LINKS pw_algorithms pw_support)
