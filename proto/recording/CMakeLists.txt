pw_add_library(pw_recording LINKS pw_algorithms pw_support dep::edf dep::zlib)
