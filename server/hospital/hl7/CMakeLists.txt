pw_add_library(pw_hl7 LINKS pw_hl7_syntax pw_http pw_store pw_support pw_ward_service dep::jansson dep::uv)

file(GLOB statements CONFIGURE_DEPENDS sql/*.sql)
pw_embed_files(pw_hl7 pw_hl7_sql ${statements})
