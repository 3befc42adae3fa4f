-- The ward of admission $1, and when it ended.
SELECT ward, discharged_ms FROM admission_summaries WHERE id = $1
