pw_add_library(pw_store LINKS pw_algorithms pw_pack pw_support dep::jansson dep::pq dep::sqlite dep::uv
                              dep::zlib)

file(GLOB migrations CONFIGURE_DEPENDS migrations/*.sql)
file(GLOB statements CONFIGURE_DEPENDS sql/*.sql)
pw_embed_files(pw_store pw_store_migrations ${migrations})
pw_embed_files(pw_store pw_store_sql ${statements})

file(GLOB local_statements CONFIGURE_DEPENDS sqlite/*.sql)
pw_embed_files(pw_store pw_state_file_sql ${local_statements})
