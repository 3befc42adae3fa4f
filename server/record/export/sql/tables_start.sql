-- When the first trend row or alarm of admission $1 from $2 up to $3 was, or NULL.
SELECT wall_ms(least(
    (SELECT min(at) FROM trends WHERE admission_id = $1 AND at >= $2 AND at < $3),
    (SELECT date_trunc('second', min(started_at)) FROM alarms
     WHERE admission_id = $1 AND started_at >= $2 AND started_at < $3)))
