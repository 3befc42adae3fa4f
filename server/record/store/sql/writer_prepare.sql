-- What the writer needs on its connection: tables to copy a batch into, and functions that move
-- it from there. They are temporary, so they cost no log and change with no migration.

CREATE TEMPORARY TABLE staged_trends (
    admission_id bigint,
    at           timestamptz,
    readings     real[]
) ON COMMIT DELETE ROWS;

CREATE TEMPORARY TABLE staged_chunks (
    gateway_id     text COLLATE "C",
    boot_id        bigint,
    layout         text,
    admission_id   bigint,
    started_at     timestamptz,
    ended_at       timestamptz,
    first_sequence bigint,
    frame_count    bigint,
    fresh          boolean,
    samples        bytea
) WITH (toast_tuple_target = 8160) ON COMMIT DELETE ROWS;

-- The first row for a second stands.
CREATE FUNCTION pg_temp.merge_trends() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM ensure_partition('trends', day), ensure_partition('trend_minutes', day)
    FROM (SELECT DISTINCT at::date AS day FROM staged_trends ORDER BY day) AS days;

    WITH added AS (
        INSERT INTO trends SELECT * FROM staged_trends
        ON CONFLICT DO NOTHING
        RETURNING admission_id, at
    )
    INSERT INTO open_minutes
    SELECT DISTINCT admission_id, date_trunc('minute', at) FROM added
    -- This locks the row and leaves it, so that nobody sums the minute up without these seconds.
    ON CONFLICT (admission_id, at) DO UPDATE SET at = excluded.at WHERE false;
END $$;

-- Stores the frames `part` of a chunk. Packed bytes cannot be cut, so the row says what to skip.
CREATE FUNCTION pg_temp.store_part(stream_id integer, chunk staged_chunks, part int8range)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    first integer := lower(part) - chunk.first_sequence;
    beyond integer := upper(part) - chunk.first_sequence;
    period interval := (chunk.ended_at - chunk.started_at) / chunk.frame_count;
BEGIN
    INSERT INTO waveforms
    VALUES (nullif(chunk.admission_id, 0),
            chunk.started_at + first * period,
            chunk.started_at + beyond * period,
            lower(part), stream_id, beyond - first, first,
            chunk.fresh AND first = 0, chunk.samples);
END $$;

-- Stores what is new in one stream's chunks. Returns the unbroken runs in which they now lie.
CREATE FUNCTION pg_temp.merge_stream(chunks staged_chunks[])
RETURNS SETOF int8range LANGUAGE plpgsql AS $$
DECLARE
    chunk staged_chunks := chunks[1];
    stream record;
    frames int8multirange;
    offered int8multirange := '{}';
BEGIN
    INSERT INTO streams (gateway_id, boot_id, layout)
    SELECT chunk.gateway_id, chunk.boot_id, chunk.layout::jsonb
    WHERE NOT EXISTS (SELECT FROM streams
                      WHERE gateway_id = chunk.gateway_id AND boot_id = chunk.boot_id)
    ON CONFLICT DO NOTHING;

    -- Two servers that hold the same frames take turns here.
    SELECT id, stored INTO STRICT stream FROM streams
    WHERE gateway_id = chunk.gateway_id AND boot_id = chunk.boot_id
    FOR UPDATE;

    FOREACH chunk IN ARRAY chunks LOOP
        frames := multirange(int8range(chunk.first_sequence,
                                       chunk.first_sequence + chunk.frame_count));
        PERFORM pg_temp.store_part(stream.id, chunk, part)
        FROM unnest(frames - stream.stored - offered) AS part;
        offered := offered + frames;
    END LOOP;

    UPDATE streams SET stored = stored + offered WHERE id = stream.id;
    RETURN QUERY SELECT run FROM unnest(stream.stored + offered) AS run WHERE run && offered;
END $$;

CREATE FUNCTION pg_temp.merge_chunks()
RETURNS TABLE (gateway_id text, boot_id bigint, run int8range) LANGUAGE sql AS $$
    -- Every day that a chunk touches, since only its later part may be new.
    SELECT ensure_partition('waveforms', day)
    FROM (SELECT DISTINCT unnest(ARRAY[started_at::date, ended_at::date]) AS day
          FROM staged_chunks ORDER BY day) AS days;

    SELECT gateway_id, boot_id, pg_temp.merge_stream(array_agg(chunk))
    FROM staged_chunks AS chunk
    GROUP BY gateway_id, boot_id;
$$;

-- Sums up at most `most` of the open minutes that are over.
CREATE FUNCTION pg_temp.close_minutes(most integer) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    minute open_minutes;
BEGIN
    FOR minute IN
        SELECT * FROM open_minutes WHERE at < now() - interval '65 seconds'
        LIMIT most FOR UPDATE SKIP LOCKED
    LOOP
        INSERT INTO trend_minutes
        SELECT minute.admission_id, minute.at,
               array_agg(low ORDER BY slot), array_agg(mean ORDER BY slot),
               array_agg(high ORDER BY slot), array_agg(seconds ORDER BY slot)
        FROM (SELECT slot, min(value) AS low, avg(value) AS mean, max(value) AS high,
                     count(value) AS seconds
              FROM trends, unnest(readings) WITH ORDINALITY AS reading (value, slot)
              WHERE admission_id = minute.admission_id
                AND at >= minute.at AND at < minute.at + interval '1 minute'
              GROUP BY slot) AS by_slot
        HAVING count(*) > 0
        ON CONFLICT (admission_id, at) DO UPDATE
        SET lows = excluded.lows, means = excluded.means, highs = excluded.highs,
            seconds = excluded.seconds;

        DELETE FROM open_minutes WHERE admission_id = minute.admission_id AND at = minute.at;
    END LOOP;
END $$;
