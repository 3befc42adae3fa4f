-- What the writer needs on its connection: tables to copy a batch into, and functions that move
-- it from there. They are temporary, so they cost no log and change with no migration.

CREATE TEMPORARY TABLE staged_trends (
    gateway_id   text COLLATE "C",
    boot_id      bigint,
    second       bigint,
    admission_id bigint,
    at           timestamptz,
    row_count    bigint,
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

-- The values of both arrays, or NULL if both have a value of the same metric.
CREATE FUNCTION pg_temp.combined(a real[], b real[]) RETURNS real[] LANGUAGE sql IMMUTABLE AS $$
    SELECT coalesce(array_agg(coalesce(x, y) ORDER BY slot), '{}')
    FROM unnest(a, b) WITH ORDINALITY AS pair (x, y, slot)
    HAVING count(x + y) = 0
$$;

-- Readings share the row of their second with those of a patient's other devices. Where that would
-- overwrite a value, as after the clock has stepped back, they go a millisecond later.
CREATE FUNCTION pg_temp.store_second(admission bigint, second timestamptz, measured real[])
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    LOOP
        INSERT INTO trends VALUES (admission, second, measured)
        ON CONFLICT (admission_id, at) DO UPDATE
        SET readings = pg_temp.combined(trends.readings, measured)
        WHERE pg_temp.combined(trends.readings, measured) IS NOT NULL;
        EXIT WHEN FOUND;
        second := second + interval '1 millisecond';
    END LOOP;
END $$;

-- Stores each second of a stream once, however often it comes and whatever its date.
CREATE FUNCTION pg_temp.merge_trends() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    -- Two servers that hold the same seconds take turns here: this locks the rows that exist.
    INSERT INTO trend_sources (gateway_id, boot_id)
    SELECT DISTINCT gateway_id, boot_id FROM staged_trends ORDER BY gateway_id, boot_id
    ON CONFLICT (gateway_id, boot_id) DO UPDATE SET boot_id = excluded.boot_id WHERE false;

    DELETE FROM staged_trends AS staged USING trend_sources AS source
    WHERE (source.gateway_id, source.boot_id) = (staged.gateway_id, staged.boot_id)
      AND source.seconds @> staged.second;

    UPDATE trend_sources AS source SET seconds = source.seconds + added.seconds
    FROM (SELECT gateway_id, boot_id, range_agg(int8range(second, second + 1)) AS seconds
          FROM staged_trends GROUP BY gateway_id, boot_id) AS added
    WHERE (source.gateway_id, source.boot_id) = (added.gateway_id, added.boot_id);

    PERFORM ensure_partition('trends', day), ensure_partition('trend_minutes', day)
    FROM (SELECT DISTINCT (at - back * interval '1 second')::date AS day
          FROM staged_trends, generate_series(0, row_count - 1) AS back ORDER BY day) AS days;

    PERFORM pg_temp.store_second(admission_id, at - back * interval '1 second', readings)
    FROM (SELECT DISTINCT ON (gateway_id, boot_id, second) * FROM staged_trends
          ORDER BY gateway_id, boot_id, second, ctid) AS firsts,
         generate_series(0, row_count - 1) AS back;

    INSERT INTO open_minutes
    SELECT DISTINCT admission_id, date_trunc('minute', at - back * interval '1 second')
    FROM staged_trends, generate_series(0, row_count - 1) AS back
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
    SELECT id, stored, filed_during INTO STRICT stream FROM streams
    WHERE gateway_id = chunk.gateway_id AND boot_id = chunk.boot_id
    FOR UPDATE;

    FOREACH chunk IN ARRAY chunks LOOP
        frames := multirange(int8range(chunk.first_sequence,
                                       chunk.first_sequence + chunk.frame_count));
        PERFORM pg_temp.store_part(stream.id, chunk, part)
        FROM unnest(frames - stream.stored - offered) AS part;
        offered := offered + frames;
        IF chunk.admission_id <> 0 THEN
            stream.filed_during := range_merge(coalesce(stream.filed_during, 'empty'),
                                               tstzrange(chunk.started_at, chunk.ended_at));
        END IF;
    END LOOP;

    UPDATE streams SET stored = stored + offered, filed_during = stream.filed_during
    WHERE id = stream.id;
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

-- The highest id in the tables whose ids the servers make.
CREATE FUNCTION pg_temp.highest_row_id() RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    owner regclass;
    highest bigint := 0;
BEGIN
    FOR owner IN
        SELECT conrelid FROM pg_constraint
        JOIN pg_attribute ON attrelid = conrelid AND conkey = ARRAY[attnum]
        WHERE contype = 'p' AND attname = 'id' AND atttypid = 'bigint'::regtype
          AND connamespace = current_schema()::regnamespace
    LOOP
        EXECUTE format('SELECT greatest(max(id), $1) FROM %s', owner) INTO highest USING highest;
    END LOOP;
    RETURN highest;
END $$;
