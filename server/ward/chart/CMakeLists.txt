pw_add_library(pw_chart LINKS pw_algorithms pw_support dep::jansson)
