SELECT pg_temp.merge_trends()
