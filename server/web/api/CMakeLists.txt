pw_add_library(pw_api LINKS pw_accounts pw_algorithms pw_export pw_fhir pw_hl7 pw_http pw_paging pw_pki pw_review pw_store pw_ward_service pw_web dep::jansson)

file(GLOB handlers CONFIGURE_DEPENDS routes/*.c)
target_sources(pw_api PRIVATE ${handlers})
pw_embed_files(pw_api pw_api_files openapi.json)

file(GLOB statements CONFIGURE_DEPENDS sql/*.sql)
pw_embed_files(pw_api pw_api_sql ${statements})
