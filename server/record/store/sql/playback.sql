-- At most $4 chunks of admission $1 that reach into the span from $2 to $3.
--
-- Dates alone would shuffle the chunks of a time that the clock went through twice. So a stream's
-- chunks keep the order of their frames, and each unbroken run of them comes whole, oldest first.
WITH chunks AS (
    SELECT stream_id, first_sequence, started_at,
           first_sequence IS DISTINCT FROM lag(first_sequence + frame_count) OVER stream AS begins_run
    FROM waveforms
    WHERE admission_id = $1 AND ended_at > $2 AND started_at < $3
      AND started_at > $2 - interval '30 seconds' -- no chunk is longer
    WINDOW stream AS (PARTITION BY stream_id ORDER BY first_sequence, started_at)
), ordered AS (
    SELECT max(started_at) FILTER (WHERE begins_run) OVER stream AS run_at,
           stream_id, first_sequence, started_at
    FROM chunks
    WINDOW stream AS (PARTITION BY stream_id ORDER BY first_sequence, started_at)
    ORDER BY run_at, stream_id, first_sequence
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
ORDER BY run_at, stream_id, first_sequence
