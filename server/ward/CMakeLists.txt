# The ward itself links no thread, socket or database library: service/ hands it those.
pw_add_library(pw_ward LINKS pw_algorithms pw_chart pw_support dep::jansson)

pw_add_subfolders()
