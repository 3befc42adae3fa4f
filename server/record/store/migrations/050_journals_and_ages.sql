-- How far each server's journal has got. The row changes in the transaction of each write, so a
-- server that finds it behind knows that the database has gone back, and to which write.
CREATE TABLE journals (
    id         text PRIMARY KEY, -- random, and kept in that server's local state
    commits    bigint NOT NULL,  -- writes and heartbeats
    last_write bigint NOT NULL
);

-- Time as retention counts it, which no step of a wall clock can hurry. It has one row.
CREATE TABLE retention_clock (
    running   interval NOT NULL,    -- how long servers have run, by their monotonic clocks
    ticked_at timestamptz NOT NULL, -- when that last grew, so that two servers count it once
    reached   timestamptz NOT NULL  -- the true time is no earlier than this
);

-- The day that a partition holds, as the start of that day in UTC.
CREATE VIEW day_partitions AS
SELECT relname::text AS name, inhparent::regclass::text AS parent,
       to_date(right(relname, 8), 'YYYYMMDD')::timestamp AT TIME ZONE 'UTC' AS day
FROM pg_inherits JOIN pg_class ON pg_class.oid = inhrelid
WHERE inhparent IN ('waveforms'::regclass, 'trends'::regclass, 'trend_minutes'::regclass)
  AND relname ~ '_\d{8}$';

-- The clock may be wrong already, so the newest data has a say too.
INSERT INTO retention_clock
SELECT '0', now(), least(now(), max(day) + interval '24 hours') FROM day_partitions;

CREATE TABLE partition_ages (
    name  text PRIMARY KEY,
    began interval NOT NULL -- what retention_clock.running was at the start of its day, or later
);

-- Counts the time that has `passed` at a server whose wall clock says `server_now`, and gives each
-- new partition the age that it is sure to have.
CREATE FUNCTION age_partitions(server_now timestamptz, passed interval) RETURNS void
LANGUAGE plpgsql SET timezone = 'UTC' AS $$
DECLARE
    clock retention_clock;
BEGIN
    SELECT * INTO clock FROM retention_clock FOR UPDATE;
    passed := greatest(least(passed, now() - clock.ticked_at), '0');
    UPDATE retention_clock
    SET running = running + passed, ticked_at = now(),
        reached = least(reached + passed, greatest(now(), server_now))
    RETURNING * INTO clock;

    DELETE FROM partition_ages WHERE name NOT IN (SELECT name FROM day_partitions);
    INSERT INTO partition_ages
    SELECT name, clock.running - greatest(least(clock.reached, now(), server_now) - day, '0')
    FROM day_partitions
    ON CONFLICT DO NOTHING;
END $$;

-- Drops the oldest partition of `of_table` that is more than `days` whole days old by the
-- database's clock, by the server's and by its counted age, and returns its name. It gives way to a
-- backup or an export, since writers would queue up behind its wait.
CREATE FUNCTION drop_expired_partition(of_table text, days integer, server_now timestamptz)
RETURNS text LANGUAGE plpgsql SET timezone = 'UTC' SET lock_timeout = '250ms' AS $$
DECLARE
    expired text;
BEGIN
    SELECT min(name) INTO expired
    FROM day_partitions JOIN partition_ages USING (name), retention_clock
    WHERE parent = of_table AND days > 0
      AND least(now() - day, server_now - day, running - began) >= make_interval(days => days + 1)
      -- Seconds wait until they have been summed up.
      AND NOT (parent = 'trends' AND EXISTS (
          SELECT FROM open_minutes WHERE date_trunc('day', at) = day));
    IF expired IS NOT NULL THEN
        EXECUTE format('DROP TABLE IF EXISTS %I', expired);
        DELETE FROM partition_ages WHERE name = expired;
    END IF;
    RETURN expired;
END $$;
