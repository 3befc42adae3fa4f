pw_add_library(pw_ingest LINKS pw_mqtt pw_store pw_wire)

pw_embed_files(pw_ingest pw_ingest_sql ${CMAKE_CURRENT_SOURCE_DIR}/sql/stream_history.sql)
