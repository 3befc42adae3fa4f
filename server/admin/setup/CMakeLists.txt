pw_add_library(pw_setup LINKS pw_accounts pw_http pw_pki pw_algorithms pw_store pw_support)

file(GLOB templates CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/deploy/config/*.in)
pw_embed_files(pw_setup pw_config_templates ${templates})
file(GLOB statements CONFIGURE_DEPENDS *.sql)
pw_embed_files(pw_setup pw_setup_sql ${statements})
