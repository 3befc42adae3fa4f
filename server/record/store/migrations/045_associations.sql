-- Devices that follow their patient, and the record of which device was on whom.

-- The inverse of wall_ms. Programs write 0 for no time.
CREATE FUNCTION wall_time(ms bigint) RETURNS timestamptz
    LANGUAGE sql STABLE
    RETURN timestamptz 'epoch' + nullif(ms, 0) * interval '1 millisecond';

ALTER TABLE gateways
    ADD portable      boolean NOT NULL DEFAULT false, -- its bed is only where it waits
    ADD sensor_memory jsonb;                          -- what its pipeline knows of the finger

ALTER TABLE beds
    ADD placement  bigint NOT NULL DEFAULT 0, -- rises with each change of patient or devices
    ADD monitoring jsonb;                     -- its devices and standby, as its server saved them

ALTER TABLE admissions
    ADD simulated boolean NOT NULL DEFAULT false; -- a simulator or a recording has fed it

-- A device was on this patient from a frame of one of its streams, until its next association.
CREATE TABLE associations (
    id             bigint PRIMARY KEY,
    number         bigint GENERATED ALWAYS AS IDENTITY, -- their order, whatever the clocks did
    gateway_id     slug NOT NULL,
    admission_id   bigint, -- NULL for nobody
    started_at     timestamptz NOT NULL,
    dated_at       timestamptz, -- the same, following the clock's steps as backlog does
    boot_id        bigint, -- NULL if no stream was known
    first_sequence bigint,
    saved_at       timestamptz NOT NULL DEFAULT now(),
    -- The device's earlier patients, until it has been checked that none has its later samples.
    suspects       bigint[],
    checked        boolean NOT NULL DEFAULT false -- once, while some server may not have known it
);

CREATE INDEX ON associations (saved_at) WHERE suspects IS NOT NULL;
CREATE INDEX ON associations (gateway_id, number);
CREATE INDEX ON associations (admission_id);

CREATE VIEW association_spans AS
SELECT gateway_id, admission_id, started_at,
       lead(started_at) OVER (PARTITION BY gateway_id ORDER BY number) AS ended_at
FROM associations;

CREATE OR REPLACE VIEW bed_roster AS
SELECT beds.ward_id, beds.id::text, bed_label(beds) AS label,
       coalesce(trusted.id::text, '') AS gateway_id, beds.revision,
       coalesce((SELECT portable FROM gateways WHERE id = trusted.id), false) AS portable
FROM beds LEFT JOIN trusted_gateways trusted ON trusted.bed_id = beds.id
WHERE NOT beds.retired
UNION ALL
SELECT id, '', id, '', 0, false FROM wards;

-- Now with the sensors that each patient has had, so that a standby knows which they would miss.
CREATE OR REPLACE FUNCTION roster_digest() RETURNS text LANGUAGE sql STABLE
RETURN md5(concat(
    (SELECT string_agg(bed_roster::text, '' ORDER BY ward_id, id) FROM bed_roster),
    (SELECT string_agg(concat(id, monitoring -> 'functions'), '' ORDER BY id) FROM beds),
    (SELECT string_agg(id::text, ' ' ORDER BY id) FROM admissions WHERE discharged_at IS NULL),
    (SELECT string_agg((ward_id, server, expires_at < now())::text, '' ORDER BY ward_id)
     FROM leases),
    (SELECT string_agg(id::text, ' ' ORDER BY id) FROM alarms JOIN leases USING (ward_id)
     WHERE closed_at IS NULL AND alarms.server <> leases.server)));

-- A bed as JSON, in the form that the ward's snapshot.c reads.
CREATE OR REPLACE FUNCTION bed_chart(bed beds) RETURNS json LANGUAGE sql STABLE AS $$
SELECT json_build_object(
    'placement', bed.placement,
    'revision', bed.revision,
    'nurse', coalesce(bed.nurse, ''),
    'monitoring', bed.monitoring,
    'admission', (
        SELECT json_build_object(
            'id', id,
            'admitted_ms', wall_ms(admitted_at),
            'arrived_ms', wall_ms(coalesce(arrived_at, admitted_at)),
            'simulated', simulated,
            'chart', settings || jsonb_build_object(
                'name', patient_name, 'record_number', record_number, 'profile', profile))
        FROM admissions WHERE bed_id = bed.id AND discharged_at IS NULL),
    -- For a bed that was last saved before there were associations.
    'stays', (
        SELECT json_agg(json_build_object(
            'admission', admission_id, 'profile', profile,
            'from_ms', wall_ms(stays.arrived_at), 'to_ms', wall_ms(left_at)) ORDER BY left_at)
        FROM past_stays stays JOIN admissions ON admissions.id = admission_id
        WHERE bed.monitoring IS NULL AND stays.bed_id = bed.id
          AND left_at > now() - interval '7 days'))
$$;

-- Moves the trend and the alarms of a span of time from one admission to another, or to nobody.
CREATE FUNCTION refile_findings(gateway slug, wrong bigint, owner bigint, span tstzrange)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    UPDATE alarms SET admission_id = (SELECT id FROM admissions WHERE id = owner)
    WHERE admission_id = wrong AND started_at <@ span;
    -- Where the patient had another device too, nothing says which of them gave a second's values.
    IF EXISTS (SELECT FROM waveforms JOIN streams ON streams.id = stream_id
               WHERE admission_id = wrong AND started_at <@ span AND gateway_id <> gateway) THEN
        RETURN;
    END IF;
    WITH moved AS (
        DELETE FROM trends WHERE admission_id = wrong AND at > lower(span) AND at <= upper(span)
        RETURNING at, readings
    ), kept AS (
        INSERT INTO trends (admission_id, at, readings)
        SELECT owner, at, readings FROM moved WHERE owner IS NOT NULL
        ON CONFLICT DO NOTHING
    ), minutes AS (
        SELECT DISTINCT date_trunc('minute', at) AS at FROM moved
    ), summaries AS (
        DELETE FROM trend_minutes WHERE admission_id = wrong AND at IN (SELECT at FROM minutes)
    )
    INSERT INTO open_minutes (admission_id, at)
    SELECT admission, at FROM minutes, unnest(ARRAY[wrong, owner]) AS admission
    WHERE admission IS NOT NULL
    ON CONFLICT DO NOTHING;
END $$;

-- Whether an association had begun by a frame of its device. The clock decides only for a stream
-- that the association does not name. NULL if there is no association.
CREATE FUNCTION has_begun(association associations, stream integer, frame bigint, at timestamptz)
RETURNS boolean LANGUAGE sql STABLE AS $$
SELECT CASE WHEN stream = marked THEN frame >= association.first_sequence
            ELSE stream > coalesce(marked, 0) AND at >= association.dated_at END
FROM (SELECT (SELECT id FROM streams
              WHERE gateway_id = association.gateway_id AND boot_id = association.boot_id) AS marked
     ) AS named
$$;

-- Moves what a device took during an association away from the admission `wrong`. A row that
-- holds samples of two patients becomes nobody's.
CREATE FUNCTION refile_samples(late associations, wrong bigint) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    -- A row's last frame began no earlier than this before the row's end.
    slack CONSTANT interval := '1 second';
    later associations;
    began timestamptz;
    ended timestamptz;
    cut   timestamptz; -- where `later` begins in the last row, or else that row's end
    heir  bigint;
BEGIN
    SELECT * INTO later FROM associations
    WHERE gateway_id = late.gateway_id AND number > late.number ORDER BY number LIMIT 1;
    WITH moved AS (
        UPDATE waveforms
        SET admission_id = CASE
            WHEN has_begun(late, stream_id, first_sequence, started_at)
             AND has_begun(later, stream_id, first_sequence + frame_count - 1, ended_at - slack)
                 IS NOT TRUE
            THEN late.admission_id END
        WHERE admission_id = wrong AND started_at > late.started_at - interval '2 hours'
          AND stream_id IN (SELECT id FROM streams WHERE gateway_id = late.gateway_id)
          AND has_begun(late, stream_id, first_sequence + frame_count - 1, ended_at - slack)
          AND has_begun(later, stream_id, first_sequence, started_at) IS NOT TRUE
        RETURNING started_at, ended_at,
                  has_begun(later, stream_id, first_sequence + frame_count - 1, ended_at - slack)
                      AS shared
    )
    SELECT least(greatest(min(started_at) - slack, late.started_at), max(ended_at)), max(ended_at),
           CASE WHEN bool_or(shared) THEN greatest(later.started_at, max(started_at)) END
    INTO began, ended, cut FROM moved HAVING count(*) > 0;
    IF NOT FOUND THEN
        RETURN;
    END IF;
    cut := greatest(began, least(cut, ended));
    PERFORM refile_findings(late.gateway_id, wrong, late.admission_id, tstzrange(began, cut, '[]'));
    -- The rest of a shared row is the next patient's, or nobody's if it holds yet another change.
    heir := (SELECT later.admission_id WHERE NOT EXISTS (
        SELECT FROM associations
        WHERE gateway_id = late.gateway_id AND number > later.number AND started_at < ended));
    IF cut < ended AND heir IS DISTINCT FROM wrong THEN
        PERFORM refile_findings(late.gateway_id, wrong, heir, tstzrange(cut, ended, '(]'));
    END IF;
END $$;

-- An association can reach the database late: its server was cut off, and another filed the
-- device's samples meanwhile. This mends that, once the other server has stored all that it held.
-- A server that is away may yet store some, so the check is made again when every one is back.
CREATE FUNCTION check_associations(settling interval) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    all_back boolean := NOT EXISTS (
        SELECT FROM servers
        WHERE seen_at < now() - settling / 2 OR steady_since > now() - settling);
    late     associations;
BEGIN
    FOR late IN
        SELECT * FROM associations
        WHERE suspects IS NOT NULL AND saved_at < now() - settling AND (all_back OR NOT checked)
        ORDER BY number FOR UPDATE SKIP LOCKED
    LOOP
        -- With only a date to go by, a step of the clock would move samples that are filed rightly.
        PERFORM refile_samples(late, wrong)
        FROM (SELECT unnest(late.suspects) AS wrong EXCEPT SELECT late.admission_id) AS earlier
        WHERE wrong IS NOT NULL AND late.boot_id IS NOT NULL;
        UPDATE associations SET checked = true, suspects = CASE WHEN NOT all_back THEN suspects END
        WHERE id = late.id;
    END LOOP;
END $$;

-- Takes a device's latest associations, oldest first, in place of any others since the first.
CREATE FUNCTION save_associations(gateway slug, list jsonb) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    ids      bigint[] := ARRAY(SELECT (item ->> 'id')::bigint FROM jsonb_array_elements(list) item);
    earlier  bigint[];
    item     jsonb;
    began    timestamptz;
BEGIN
    WITH overruled AS (
        DELETE FROM associations
        WHERE gateway_id = gateway AND id <> ALL (ids)
          AND number > (SELECT min(number) FROM associations WHERE id = ANY (ids))
        RETURNING admission_id
    )
    -- No server can have filed by an association that the database never had.
    SELECT array_agg(DISTINCT admission_id) INTO earlier
    FROM (SELECT admission_id FROM overruled
          UNION ALL SELECT admission_id FROM associations WHERE id = ANY (ids)) AS known;

    FOR item IN SELECT jsonb_array_elements(list) LOOP
        began := coalesce(wall_time((item ->> 'from_ms')::bigint), 'epoch');
        UPDATE associations SET dated_at = began
        WHERE id = (item ->> 'id')::bigint AND dated_at <> began;
        INSERT INTO associations (id, gateway_id, admission_id, started_at, dated_at, boot_id,
                                  first_sequence, suspects)
        SELECT (item ->> 'id')::bigint, gateway, nullif((item ->> 'admission')::bigint, 0),
               began, began, nullif((item ->> 'boot')::bigint, 0), (item ->> 'sequence')::bigint,
               earlier
        WHERE NOT EXISTS (SELECT FROM associations WHERE id = (item ->> 'id')::bigint);
    END LOOP;
END $$;

-- Saves a bed from its snapshot. Whoever else lay in it is discharged, and the patient is taken from
-- any other bed. Of two servers' snapshots the later placement wins, and then the later revision.
CREATE FUNCTION save_bed_snapshot(snapshot jsonb) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    moment    timestamptz := wall_time((snapshot ->> 'at_ms')::bigint);
    stay      jsonb := snapshot -> 'admission';
    admission bigint := stay ->> 'id';
    offered   bigint[] := ARRAY[snapshot ->> 'placement', snapshot ->> 'revision'];
    bed       beds;
    wins      boolean;
BEGIN
    SELECT * INTO bed FROM beds WHERE id = snapshot ->> 'bed' FOR UPDATE;
    IF NOT FOUND THEN
        RETURN;
    END IF;
    wins := offered > ARRAY[bed.placement, bed.revision]
         OR offered = ARRAY[bed.placement, bed.revision] AND admission IS NOT DISTINCT FROM (
                SELECT id FROM admissions WHERE bed_id = bed.id AND discharged_at IS NULL);
    IF wins THEN
        UPDATE beds
        SET placement = offered[1], revision = offered[2], nurse = nullif(snapshot ->> 'nurse', ''),
            monitoring = snapshot -> 'monitoring'
        WHERE id = bed.id;
        UPDATE admissions SET discharged_at = moment
        WHERE discharged_at IS NULL AND bed_id = bed.id AND id IS DISTINCT FROM admission;
    END IF;

    -- Samples and alarms may name the admission even though another server's snapshot has won.
    INSERT INTO admissions AS stored (id, bed_id, admitted_at, arrived_at, discharged_at, simulated,
                                      patient_name, record_number, profile, settings)
    SELECT admission, bed.id, wall_time((stay ->> 'admitted_ms')::bigint),
           wall_time((stay ->> 'arrived_ms')::bigint), CASE WHEN NOT wins THEN moment END,
           (stay ->> 'simulated')::boolean, stay #>> '{chart,name}',
           stay #>> '{chart,record_number}', stay #>> '{chart,profile}',
           (stay -> 'chart') - '{name,record_number,profile}'::text[]
    WHERE admission IS NOT NULL
    ON CONFLICT (id) DO UPDATE
    SET bed_id = excluded.bed_id,
        arrived_at = excluded.arrived_at,
        discharged_at = NULL,
        simulated = stored.simulated OR excluded.simulated,
        patient_name = excluded.patient_name,
        record_number = excluded.record_number,
        profile = excluded.profile,
        settings = excluded.settings
    WHERE wins;

    PERFORM save_associations((device ->> 'id')::slug, device -> 'associations')
    FROM jsonb_array_elements(snapshot #> '{monitoring,devices}') AS device
    WHERE wins;
END $$;
