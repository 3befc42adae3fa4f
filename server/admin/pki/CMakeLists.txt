pw_add_library(pw_pki LINKS pw_support dep::mbedtls)
