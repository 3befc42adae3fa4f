pw_add_library(pw_hl7_syntax LINKS pw_support)
