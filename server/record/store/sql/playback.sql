-- At most $4 chunks of admission $1 that reach into the span from $2 to $3, oldest first.
SELECT stream_id, (SELECT layout FROM streams WHERE id = stream_id),
       wall_ms(started_at), wall_ms(ended_at), first_sequence, frame_count, skip_count,
       fresh, encode(samples, 'hex')
FROM waveforms
WHERE admission_id = $1 AND ended_at > $2 AND started_at < $3
  AND started_at > $2 - interval '30 seconds' -- no chunk is longer
ORDER BY started_at
LIMIT $4
