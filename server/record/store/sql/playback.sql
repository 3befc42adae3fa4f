-- At most $4 chunks of admission $1 that reach into the span from $2 to $3, oldest first.
--
-- Dates alone would shuffle the chunks of a time that the clock went through twice. So each chunk
-- is sorted by the latest date that its stream had reached, and then by its frames.
WITH ordered AS (
    SELECT max(started_at) OVER (PARTITION BY stream_id ORDER BY first_sequence, started_at)
               AS reached_at,
           stream_id, first_sequence, started_at
    FROM waveforms
    WHERE admission_id = $1 AND ended_at > $2 AND started_at < $3
      AND started_at > $2 - interval '30 seconds' -- no chunk is longer
    ORDER BY reached_at, stream_id, first_sequence
    LIMIT $4
)
SELECT stream_id, (SELECT layout FROM streams WHERE id = stream_id),
       wall_ms(started_at), wall_ms(ended_at), first_sequence, frame_count, skip_count,
       fresh, encode(samples, 'hex')
FROM ordered, LATERAL (
    SELECT ended_at, frame_count, skip_count, fresh, samples FROM waveforms
    WHERE admission_id = $1 AND started_at = ordered.started_at
      AND stream_id = ordered.stream_id AND first_sequence = ordered.first_sequence
    OFFSET 0 -- one look-up for each chunk, so that the samples are never sorted
) AS chunk
ORDER BY reached_at, stream_id, first_sequence
