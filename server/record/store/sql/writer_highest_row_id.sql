SELECT pg_temp.highest_row_id()
