SELECT to_json(summary) FROM admission_summaries AS summary WHERE id = $1
