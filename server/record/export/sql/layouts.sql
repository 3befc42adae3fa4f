-- The streams that admission $1 had from $2 up to $3, in the order of their use.
SELECT id, wall_ms(first_used), wall_ms(last_used), layout
FROM streams JOIN (SELECT stream_id AS id, min(started_at) AS first_used,
                          max(ended_at) AS last_used
                   FROM waveforms
                   WHERE admission_id = $1 AND ended_at > $2 AND started_at < $3
                     AND started_at > $2 - interval '30 seconds' -- no chunk is longer
                   GROUP BY stream_id) AS used USING (id)
ORDER BY first_used, id
