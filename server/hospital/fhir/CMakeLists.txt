pw_add_library(pw_fhir LINKS pw_algorithms pw_store pw_support dep::jansson)

file(GLOB files CONFIGURE_DEPENDS capabilities.json sql/*.sql)
pw_embed_files(pw_fhir pw_fhir_files ${files})
