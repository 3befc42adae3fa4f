pw_add_library(pw_ward_service LINKS pw_ingest pw_store pw_ward dep::uv)

file(GLOB statements CONFIGURE_DEPENDS sql/*.sql)
pw_embed_files(pw_ward_service pw_ward_sql ${statements})
