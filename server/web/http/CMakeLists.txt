pw_add_library(pw_http LINKS pw_support dep::http_parser dep::mbedtls dep::uv dep::wslay)
