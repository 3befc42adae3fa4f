pw_add_library(pw_review LINKS pw_algorithms pw_store dep::jansson)

file(GLOB statements CONFIGURE_DEPENDS sql/*.sql)
pw_embed_files(pw_review pw_review_sql ${statements})
