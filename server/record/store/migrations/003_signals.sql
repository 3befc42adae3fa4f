-- Raw waveforms and trends. The large tables are cut into days, and have no foreign keys, so that
-- writing them neither waits for an admission's row nor looks it up.

-- One boot of one gateway.
CREATE TABLE streams (
    id         integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    gateway_id slug NOT NULL,
    boot_id    bigint NOT NULL, -- its 64 bits, read as signed
    layout     jsonb NOT NULL,
    -- The frames ever stored. Nothing in here is stored again, so no sample is doubled.
    stored     int8multirange NOT NULL DEFAULT '{}',
    UNIQUE (gateway_id, boot_id)
) WITH (fillfactor = 50);

-- Consecutive frames of a stream. The two times map its sample clock to the wall clock.
CREATE TABLE waveforms (
    admission_id   bigint, -- NULL in an empty bed
    started_at     timestamptz NOT NULL,
    ended_at       timestamptz NOT NULL,
    first_sequence bigint NOT NULL,
    stream_id      integer NOT NULL,
    frame_count    smallint NOT NULL,
    skip_count     smallint NOT NULL, -- frames in `samples` before first_sequence
    fresh          boolean NOT NULL, -- the bed's pipeline started afresh with this row
    samples        bytea NOT NULL
) PARTITION BY RANGE (started_at);

-- The samples are packed already, so compressing them only costs time.
ALTER TABLE waveforms ALTER samples SET STORAGE EXTERNAL;
CREATE INDEX ON waveforms (admission_id, started_at);

-- Where each metric stands in the arrays below. A server adds the metrics that it knows.
CREATE TABLE metrics (
    slot smallint PRIMARY KEY CHECK (slot > 0),
    name text NOT NULL UNIQUE
);

-- One row a second. A withheld value is NULL or beyond the array's end.
CREATE TABLE trends (
    admission_id bigint NOT NULL,
    at           timestamptz NOT NULL,
    readings     real[] NOT NULL,
    PRIMARY KEY (admission_id, at)
) PARTITION BY RANGE (at);

CREATE VIEW trend_values AS
SELECT admission_id, at, name AS metric, readings[slot] AS value
FROM trends JOIN metrics ON readings[slot] IS NOT NULL;

-- The trends of each minute, so that a week opens as quickly as an hour.
CREATE TABLE trend_minutes (
    admission_id bigint NOT NULL,
    at           timestamptz NOT NULL,
    lows         real[] NOT NULL,
    means        real[] NOT NULL,
    highs        real[] NOT NULL,
    seconds      smallint[] NOT NULL, -- how many had a value
    PRIMARY KEY (admission_id, at)
) PARTITION BY RANGE (at);

-- Minutes whose summary is missing or out of date. Readers go to the seconds for these.
CREATE TABLE open_minutes (
    admission_id bigint NOT NULL,
    at           timestamptz NOT NULL,
    PRIMARY KEY (admission_id, at)
);

-- An admission's values over a span, a second to a row or else a minute wherever one is summed up.
CREATE FUNCTION trend_parts(admission bigint, since timestamptz, until timestamptz,
                            by_minutes boolean)
RETURNS TABLE (at timestamptz, slot bigint, low real, mean real, high real, seconds integer)
LANGUAGE sql STABLE AS $$
    WITH seconds AS (
        SELECT at, readings FROM trends
        WHERE NOT by_minutes AND admission_id = admission AND at >= since AND at < until
        UNION ALL
        SELECT second.* FROM open_minutes AS minute, LATERAL (
            SELECT at, readings FROM trends
            WHERE admission_id = admission AND at >= since AND at < until
              AND at >= minute.at AND at < minute.at + interval '1 minute'
            OFFSET 0 -- one look-up for each minute, whatever the planner expects
        ) AS second
        WHERE by_minutes AND minute.admission_id = admission
    )
    SELECT at, slot, value, value, value, 1
    FROM seconds, unnest(readings) WITH ORDINALITY AS reading (value, slot)
    WHERE value IS NOT NULL
    UNION ALL
    SELECT at, slot, low, mean, high, part.seconds
    FROM trend_minutes AS minute,
         unnest(lows, means, highs, minute.seconds)
             WITH ORDINALITY AS part (low, mean, high, seconds, slot)
    WHERE by_minutes AND admission_id = admission AND at >= since AND at < until
      AND at NOT IN (SELECT at FROM open_minutes WHERE admission_id = admission)
      AND low IS NOT NULL
$$;

-- Makes the partition of `parent` for a UTC day, named as trends_20240131, if it is missing.
CREATE FUNCTION ensure_partition(parent text, day date) RETURNS void
LANGUAGE plpgsql SET timezone = 'UTC' AS $$
DECLARE
    partition text := parent || to_char(day, '_YYYYMMDD');
BEGIN
    IF to_regclass(partition) IS NOT NULL THEN
        RETURN;
    END IF;
    -- Unlike CREATE TABLE PARTITION OF, attaching does not wait for readers or for a backup.
    EXECUTE format('LOCK TABLE ONLY %I IN SHARE UPDATE EXCLUSIVE MODE', parent);
    IF to_regclass(partition) IS NULL THEN
        -- The target keeps a row of up to a page in the table itself.
        EXECUTE format('CREATE TABLE %I (LIKE %I INCLUDING ALL) WITH (toast_tuple_target = 8160)',
                       partition, parent);
        EXECUTE format('ALTER TABLE %I ATTACH PARTITION %I FOR VALUES FROM (%L) TO (%L)',
                       parent, partition, day::timestamptz, (day + 1)::timestamptz);
    END IF;
END $$;

-- Drops the oldest partition of `parent` if it is more than `days` whole days old, and returns its
-- name. It gives way to a backup or an export, since writers would queue up behind its wait.
CREATE FUNCTION drop_oldest_partition(parent text, days integer) RETURNS text
LANGUAGE plpgsql SET timezone = 'UTC' SET lock_timeout = '250ms' AS $$
DECLARE
    partition text;
BEGIN
    SELECT min(relname) INTO partition
    FROM pg_inherits JOIN pg_class ON pg_class.oid = inhrelid
    WHERE inhparent = parent::regclass AND days > 0 AND relname ~ '_\d{8}$'
      AND right(relname, 8) < to_char(current_date - days, 'YYYYMMDD')
      -- Seconds wait until they have been summed up.
      AND NOT (parent = 'trends' AND EXISTS (
          SELECT FROM open_minutes WHERE to_char(at, 'YYYYMMDD') = right(relname, 8)));
    IF partition IS NOT NULL THEN
        EXECUTE format('DROP TABLE IF EXISTS %I', partition);
    END IF;
    RETURN partition;
END $$;
