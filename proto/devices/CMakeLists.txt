# One library, since the table of drivers names every driver's folder and each uses the files here.
pw_add_library(pw_devices LINKS pw_algorithms pw_hl7_syntax pw_support)
file(GLOB drivers CONFIGURE_DEPENDS */*.c)
target_sources(pw_devices PRIVATE ${drivers})
