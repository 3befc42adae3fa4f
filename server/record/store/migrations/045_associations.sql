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
    boot_id        bigint, -- NULL if no stream was known
    first_sequence bigint,
    saved_at       timestamptz NOT NULL DEFAULT now(),
    -- The device's earlier patients, until it has been checked that none has its later samples.
    suspects       bigint[]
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
CREATE FUNCTION refile_findings(wrong bigint, owner bigint, span tstzrange)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    UPDATE alarms SET admission_id = (SELECT id FROM admissions WHERE id = owner)
    WHERE admission_id = wrong AND started_at <@ span;
    -- Where the patient had another device too, nothing says which of them gave a second's values.
    IF EXISTS (SELECT FROM waveforms WHERE admission_id = wrong AND started_at <@ span) THEN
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

-- Moves what a device took after an association began away from the admission `wrong`. A row that
-- holds samples of both patients becomes nobody's.
CREATE FUNCTION refile_samples(late associations, wrong bigint) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    marked integer := (SELECT id FROM streams
                       WHERE gateway_id = late.gateway_id AND boot_id = late.boot_id);
    span   tstzrange;
BEGIN
    WITH moved AS (
        UPDATE waveforms
        SET admission_id = CASE WHEN stream_id <> marked OR first_sequence >= late.first_sequence
                                THEN late.admission_id END
        WHERE admission_id = wrong AND started_at > late.started_at - interval '2 hours'
          AND stream_id IN (SELECT id FROM streams WHERE gateway_id = late.gateway_id)
          AND CASE WHEN stream_id = marked THEN first_sequence + frame_count > late.first_sequence
                   ELSE stream_id > marked AND started_at >= late.started_at END
        RETURNING started_at, ended_at
    )
    SELECT tstzrange(least(greatest(min(started_at), late.started_at), max(ended_at)),
                     max(ended_at), '[]')
    INTO span FROM moved HAVING count(*) > 0;
    IF span IS NOT NULL THEN
        PERFORM refile_findings(wrong, late.admission_id, span);
    END IF;
END $$;

-- An association can reach the database late: its server was cut off, and another filed the
-- device's samples meanwhile. This mends that, once the other server has stored all that it held.
CREATE FUNCTION check_associations(settling interval) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    late associations;
BEGIN
    FOR late IN
        SELECT * FROM associations WHERE suspects IS NOT NULL AND saved_at < now() - settling
        ORDER BY number DESC FOR UPDATE SKIP LOCKED
    LOOP
        PERFORM refile_samples(late, wrong)
        FROM (SELECT unnest(late.suspects) AS wrong
              EXCEPT SELECT admission_id FROM associations
              WHERE gateway_id = late.gateway_id AND number >= late.number) AS earlier
        WHERE wrong IS NOT NULL;
        UPDATE associations SET suspects = NULL WHERE id = late.id;
    END LOOP;
END $$;

-- Takes a device's latest associations, oldest first, in place of any others since the first.
CREATE FUNCTION save_associations(gateway slug, list jsonb) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    ids      bigint[] := ARRAY(SELECT (item ->> 'id')::bigint FROM jsonb_array_elements(list) item);
    earlier  bigint[];
    item     jsonb;
BEGIN
    WITH overruled AS (
        DELETE FROM associations
        WHERE gateway_id = gateway AND id <> ALL (ids)
          AND number > (SELECT min(number) FROM associations WHERE id = ANY (ids))
        RETURNING admission_id
    )
    SELECT array_agg(admission_id) INTO earlier FROM overruled;

    FOR item IN SELECT jsonb_array_elements(list) LOOP
        INSERT INTO associations (id, gateway_id, admission_id, started_at, boot_id, first_sequence,
                                  suspects)
        SELECT (item ->> 'id')::bigint, gateway, nullif((item ->> 'admission')::bigint, 0),
               coalesce(wall_time((item ->> 'from_ms')::bigint), 'epoch'),
               nullif((item ->> 'boot')::bigint, 0), (item ->> 'sequence')::bigint, earlier
        WHERE NOT EXISTS (SELECT FROM associations WHERE id = (item ->> 'id')::bigint);
        earlier := array_append(earlier, nullif((item ->> 'admission')::bigint, 0));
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
