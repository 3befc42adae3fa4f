pw_add_library(pw_paging LINKS pw_accounts pw_ward_service dep::curl dep::mbedtls dep::uv)

file(GLOB statements CONFIGURE_DEPENDS sql/*.sql)
pw_embed_files(pw_paging pw_paging_sql ${statements})
