-- What staff enter about beds and patients. The server that watches a bed decides each change in
-- its memory, so that work goes on while the database is away, and saves it here afterwards.

ALTER TABLE beds
    ADD revision bigint NOT NULL DEFAULT 0, -- rises with each change to the patient or the nurse
    ADD nurse    text;

ALTER TABLE admissions
    ADD record_number text NOT NULL DEFAULT '',
    ADD settings      jsonb NOT NULL DEFAULT '{}', -- the rest of the chart: limits, observations…
    ADD arrived_at    timestamptz;                 -- in the present bed, if later than admitted_at

-- Who lay in a bed before its present patient, so that late samples go to the right record.
CREATE TABLE past_stays (
    bed_id       slug NOT NULL REFERENCES beds,
    admission_id bigint NOT NULL REFERENCES admissions ON DELETE CASCADE,
    arrived_at   timestamptz NOT NULL,
    left_at      timestamptz NOT NULL
);

CREATE INDEX ON past_stays (bed_id, left_at);

-- A gateway that has moved may still hold samples of the patient in its last bed.
ALTER TABLE gateways
    ADD last_bed_id slug,
    ADD moved_at    timestamptz;

CREATE FUNCTION note_move() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NEW.bed_id <> NEW.last_bed_id THEN
        NEW.moved_at := now();
    END IF;
    NEW.last_bed_id := coalesce(NEW.bed_id, NEW.last_bed_id);
    RETURN NEW;
END $$;

CREATE TRIGGER note_move BEFORE INSERT OR UPDATE ON gateways
    FOR EACH ROW EXECUTE FUNCTION note_move();

-- Saves a bed as it has been since `moment`: empty if `admission` is NULL. Whoever else lay in it
-- is discharged, and the patient is taken from any other bed. The higher revision wins.
CREATE FUNCTION save_bed(bed slug, new_revision bigint, new_nurse text, moment timestamptz,
                         admission bigint, admitted timestamptz, arrived timestamptz, chart jsonb)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    UPDATE beds SET revision = new_revision, nurse = new_nurse
    WHERE id = bed AND revision < new_revision;
    IF NOT FOUND THEN
        -- Samples and alarms may name the admission even though another server's change has won.
        INSERT INTO admissions (id, bed_id, patient_name, admitted_at, discharged_at)
        SELECT admission, bed, chart ->> 'name', admitted, moment WHERE admission IS NOT NULL
        ON CONFLICT DO NOTHING;
        RETURN;
    END IF;

    INSERT INTO past_stays
    SELECT bed_id, id, coalesce(arrived_at, admitted_at), moment FROM admissions
    WHERE discharged_at IS NULL AND (bed_id = bed) <> (id IS NOT DISTINCT FROM admission);

    UPDATE admissions SET discharged_at = moment
    WHERE discharged_at IS NULL AND bed_id = bed AND id IS DISTINCT FROM admission;

    INSERT INTO admissions (id, bed_id, admitted_at, arrived_at, patient_name, record_number,
                            profile, settings)
    SELECT admission, bed, admitted, arrived, chart ->> 'name', chart ->> 'record_number',
           chart ->> 'profile', chart - '{name,record_number,profile}'::text[]
    WHERE admission IS NOT NULL
    ON CONFLICT (id) DO UPDATE
    SET bed_id = excluded.bed_id,
        arrived_at = excluded.arrived_at,
        discharged_at = NULL,
        patient_name = excluded.patient_name,
        record_number = excluded.record_number,
        profile = excluded.profile,
        settings = excluded.settings;
END $$;

-- A bed as JSON, in the shape that server/ward/roster.c reads.
CREATE FUNCTION bed_chart(bed beds) RETURNS json LANGUAGE sql STABLE AS $$
SELECT json_build_object(
    'revision', bed.revision,
    'nurse', coalesce(bed.nurse, ''),
    'admission', (
        SELECT json_build_object(
            'id', id,
            'admitted_ms', wall_ms(admitted_at),
            'arrived_ms', wall_ms(coalesce(arrived_at, admitted_at)),
            'chart', settings || jsonb_build_object(
                'name', patient_name, 'record_number', record_number, 'profile', profile))
        FROM admissions WHERE bed_id = bed.id AND discharged_at IS NULL),
    'stays', (
        SELECT json_agg(json_build_object(
            'admission', admission_id, 'profile', profile,
            'from_ms', wall_ms(stays.arrived_at), 'to_ms', wall_ms(left_at)) ORDER BY left_at)
        FROM past_stays stays JOIN admissions ON admissions.id = admission_id
        WHERE stays.bed_id = bed.id AND left_at > now() - interval '7 days'))
$$;

-- For the log of a bed, as against that of its patient.
CREATE INDEX ON events (bed_id, id) WHERE admission_id IS NULL OR kind = 'assigned';
