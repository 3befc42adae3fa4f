pw_add_library(pw_export LINKS pw_recording pw_review pw_store dep::zlib)

file(GLOB statements CONFIGURE_DEPENDS sql/*.sql)
pw_embed_files(pw_export pw_export_sql ${statements})
