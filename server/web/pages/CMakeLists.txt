# The pages, with the chart library and the typeface from their system packages, so that a browser
# loads nothing from outside.

find_file(DYGRAPH_SCRIPT dygraph.min.js PATHS /usr/share/javascript/dygraphs REQUIRED)
find_file(INTER_MEDIUM Inter-Medium.otf PATHS /usr/share/fonts/opentype/inter REQUIRED)
find_file(INTER_BOLD Inter-Bold.otf PATHS /usr/share/fonts/opentype/inter REQUIRED)
file(GLOB_RECURSE pages CONFIGURE_DEPENDS *.css *.html *.js *.svg *.webmanifest)

pw_add_library(pw_web LINKS pw_support)
pw_embed_files(pw_web pw_web_files ${pages} ${DYGRAPH_SCRIPT} ${INTER_MEDIUM} ${INTER_BOLD})
