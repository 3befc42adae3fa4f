pw_add_library(pw_accounts LINKS pw_algorithms pw_store pw_support dep::argon2 dep::mbedtls dep::uv)

file(GLOB statements CONFIGURE_DEPENDS sql/*.sql)
pw_embed_files(pw_accounts pw_accounts_sql ${statements})
