pw_add_library(pw_ward LINKS pw_algorithms pw_chart pw_ingest pw_store dep::uv)

file(GLOB statements CONFIGURE_DEPENDS sql/*.sql)
pw_embed_files(pw_ward pw_ward_sql ${statements})

pw_add_subfolders()
