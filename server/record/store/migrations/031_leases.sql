-- Which server watches which ward, and how two that both watched come to keep one record.

-- A server is known by the address at which browsers reach it.
CREATE TABLE servers (
    url          text PRIMARY KEY,
    seen_at      timestamptz NOT NULL,
    steady_since timestamptz NOT NULL -- it has missed no lease's term since
);

CREATE TABLE leases (
    ward_id    slug PRIMARY KEY REFERENCES wards ON DELETE CASCADE,
    server     text NOT NULL,
    home       boolean NOT NULL, -- the server's settings name this ward
    expires_at timestamptz NOT NULL
);

ALTER TABLE alarms
    ALTER bed_id DROP NOT NULL, -- NULL for an alarm of the whole ward
    ADD ward_id slug,
    ADD server  text, -- the last to write it
    ADD past    boolean NOT NULL DEFAULT false; -- found in late samples, and never sounded

CREATE INDEX ON alarms (bed_id, started_at);

-- The id that a second server gave to an alarm which was in the record already.
CREATE TABLE alarm_twins (
    id       bigint PRIMARY KEY,
    alarm_id bigint NOT NULL REFERENCES alarms ON DELETE CASCADE
);

-- Every bed in use, and for each ward a row with an empty id, which holds the ward's own alarms.
CREATE VIEW bed_roster AS
SELECT beds.ward_id, beds.id::text, bed_label(beds) AS label,
       coalesce(gateways.id::text, '') AS gateway_id, beds.revision
FROM beds LEFT JOIN trusted_gateways gateways ON gateways.bed_id = beds.id
WHERE NOT beds.retired
UNION ALL
SELECT id, '', id, '', 0 FROM wards;

-- Changes whenever a server has reason to read the roster again.
CREATE FUNCTION roster_digest() RETURNS text LANGUAGE sql STABLE
RETURN md5(concat(
    (SELECT string_agg(bed_roster::text, '' ORDER BY ward_id, id) FROM bed_roster),
    (SELECT string_agg(id::text, ' ' ORDER BY id) FROM admissions WHERE discharged_at IS NULL),
    (SELECT string_agg((ward_id, server, expires_at < now())::text, '' ORDER BY ward_id)
     FROM leases),
    (SELECT string_agg(id::text, ' ' ORDER BY id) FROM alarms JOIN leases USING (ward_id)
     WHERE closed_at IS NULL AND alarms.server <> leases.server)));

-- Renews the leases that the server `me` has, and takes those that it should have.
CREATE FUNCTION renew_leases(me text, home_wards text[], term interval,
                             OUT digest text, OUT live_servers json)
LANGUAGE plpgsql AS $$
DECLARE
    steady boolean;
BEGIN
    INSERT INTO servers VALUES (me, now(), now())
    ON CONFLICT (url) DO UPDATE
    SET seen_at = now(),
        steady_since = CASE WHEN servers.seen_at < now() - term THEN now()
                            ELSE servers.steady_since END
    RETURNING steady_since <= now() - term INTO steady;

    -- After the database's own outage every lease has lapsed. Asking a newcomer to be steady
    -- gives the holders time to renew them.
    INSERT INTO leases
    SELECT id, me, id = ANY (home_wards), now() + term FROM wards ORDER BY id
    ON CONFLICT (ward_id) DO UPDATE
    SET server = me, home = excluded.home, expires_at = excluded.expires_at
    WHERE leases.server = me
       OR (excluded.home AND NOT leases.home)
       OR (steady AND leases.expires_at < now());

    digest := roster_digest();
    SELECT json_agg(json_build_object('url', url, 'wards', ARRAY(
               SELECT ward_id FROM leases WHERE server = url ORDER BY ward_id)) ORDER BY url)
    INTO live_servers
    FROM servers WHERE seen_at > now() - term OR url IN (SELECT server FROM leases);
END $$;

-- The row that another server's alarm has already, if it is the same episode. Two servers notice
-- one at most a minute apart, since one of them may have begun watching late.
CREATE FUNCTION find_twin(new alarms) RETURNS bigint LANGUAGE sql STABLE AS $$
    SELECT id FROM alarms
    WHERE (bed_id = new.bed_id OR (bed_id IS NULL AND new.bed_id IS NULL))
      AND ward_id = new.ward_id AND alarm = new.alarm AND server <> new.server
      AND admission_id IS NOT DISTINCT FROM new.admission_id
      AND started_at <= new.started_at + interval '1 minute'
      AND coalesce(closed_at, 'infinity') >= new.started_at
    ORDER BY started_at LIMIT 1
$$;

-- Stores an alarm as it now stands, and returns the id of its row.
CREATE FUNCTION store_alarm(new alarms) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    twin bigint;
BEGIN
    PERFORM pg_advisory_xact_lock(hashtext(new.ward_id), hashtext(coalesce(new.bed_id::text, '')));
    UPDATE alarms
    SET priority = new.priority, ended_at = new.ended_at, closed_at = new.closed_at,
        acknowledged_at = new.acknowledged_at, acknowledged_by = new.acknowledged_by,
        evidence = evidence || new.evidence, server = new.server
    WHERE id = new.id;
    IF FOUND THEN
        RETURN new.id;
    END IF;

    twin := coalesce((SELECT alarm_id FROM alarm_twins WHERE id = new.id), find_twin(new));
    IF twin IS NULL THEN
        INSERT INTO alarms SELECT new.*;
        RETURN new.id;
    END IF;
    INSERT INTO alarm_twins VALUES (new.id, twin) ON CONFLICT DO NOTHING;
    -- A twin only adds to the row: it does not know what was done at the other server.
    UPDATE alarms
    SET priority = CASE WHEN priority = 'high' THEN priority ELSE new.priority END,
        started_at = least(started_at, new.started_at),
        ended_at = coalesce(ended_at, new.ended_at),
        closed_at = coalesce(closed_at, new.closed_at),
        acknowledged_at = coalesce(acknowledged_at, new.acknowledged_at),
        acknowledged_by = coalesce(acknowledged_by, new.acknowledged_by),
        evidence = new.evidence || evidence, server = new.server
    WHERE id = twin;
    RETURN twin;
END $$;

-- Stores an alarm and logs its change, unless another server has just logged the same. The log is
-- read in a statement of its own, so that it is read after store_alarm has taken its lock.
CREATE FUNCTION record_alarm(new alarms, entry events) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    entry.alarm_id := store_alarm(new);
    INSERT INTO events SELECT entry.*
    WHERE NOT EXISTS (
        SELECT FROM events
        WHERE alarm_id = entry.alarm_id AND kind = entry.kind
          AND actor IS NOT DISTINCT FROM entry.actor AND detail ->> 'server' <> new.server
          AND (kind = 'alarm_raised' OR at > entry.at - interval '1 minute'))
    ON CONFLICT DO NOTHING;
END $$;
