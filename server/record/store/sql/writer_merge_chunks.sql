SELECT gateway_id, boot_id, lower(run), upper(run) FROM pg_temp.merge_chunks()
