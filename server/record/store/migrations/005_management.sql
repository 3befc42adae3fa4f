-- What administrators may do to beds and gateways, and the record of what everyone has done.

-- A gateway stays connected to the broker whatever becomes of its certificate, and the server
-- knows it only by name. So it is this view that shuts one out.
CREATE VIEW trusted_gateways AS
SELECT id, bed_id
FROM gateways
WHERE NOT revoked
  AND EXISTS (SELECT FROM certificates WHERE gateway_id = gateways.id AND expires_at > now());

CREATE FUNCTION check_gateway() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NEW.revoked THEN
        RAISE EXCEPTION 'gateway % is revoked for good; enrol the device under a new id', NEW.id;
    END IF;
    -- The ward is in the gateway's own configuration, and in its topics.
    IF NEW.ward_id <> (SELECT ward_id FROM beds WHERE id = NEW.bed_id) THEN
        RAISE EXCEPTION 'gateway % belongs to ward %; enrol it again to move it', NEW.id, NEW.ward_id;
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER check_bed BEFORE INSERT OR UPDATE ON gateways
    FOR EACH ROW WHEN (NEW.bed_id IS NOT NULL) EXECUTE FUNCTION check_gateway();

CREATE FUNCTION add_bed(new_id slug, ward slug, new_label text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO wards (id) VALUES (ward) ON CONFLICT DO NOTHING;
    INSERT INTO beds (id, ward_id, label) VALUES (new_id, ward, new_label) ON CONFLICT DO NOTHING;
    IF NOT FOUND THEN
        RAISE EXCEPTION 'there is a bed % already; each bed in the hospital needs its own id', new_id;
    END IF;
END $$;

-- False if there is no such bed.
CREATE FUNCTION edit_bed(bed text, seen_version bigint, new_label text, gateway text, retire boolean)
RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    found_version bigint;
BEGIN
    SELECT version INTO found_version FROM beds WHERE id = bed FOR UPDATE;
    IF NOT FOUND THEN
        RETURN false;
    END IF;
    IF found_version <> seen_version THEN
        RAISE EXCEPTION 'someone else has just changed bed %; look again and retry', bed;
    END IF;
    IF retire AND gateway IS NOT NULL THEN
        RAISE EXCEPTION 'a retired bed cannot have a gateway; take it away first';
    END IF;
    IF retire AND EXISTS (SELECT FROM admissions WHERE bed_id = bed AND discharged_at IS NULL) THEN
        RAISE EXCEPTION 'bed % has a patient; transfer or discharge them first', bed;
    END IF;
    UPDATE beds SET label = new_label, retired = retire, version = version + 1 WHERE id = bed;
    UPDATE gateways SET bed_id = NULL WHERE bed_id = bed;
    UPDATE gateways SET bed_id = bed WHERE id = gateway AND bed_id IS NULL;
    IF NOT FOUND AND gateway IS NOT NULL THEN
        RAISE EXCEPTION 'gateway % is not enrolled, or serves another bed', gateway;
    END IF;
    RETURN true;
END $$;

CREATE FUNCTION keep_an_administrator() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM users WHERE role = 'admin') THEN
        RAISE EXCEPTION '% is the last administrator; appoint another first', OLD.name;
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER keep_an_administrator AFTER UPDATE OR DELETE ON users
    FOR EACH ROW WHEN (OLD.role = 'admin') EXECUTE FUNCTION keep_an_administrator();

-- Who has read or changed what. It has no foreign keys, so that it outlasts users and records.
CREATE TABLE audit (
    id           bigint PRIMARY KEY,
    at           timestamptz NOT NULL,
    user_name    text NOT NULL,
    peer         text NOT NULL,
    method       text NOT NULL,
    path         text NOT NULL,
    status       integer NOT NULL,
    admission_id bigint
);

CREATE INDEX ON audit (user_name, id);
CREATE INDEX ON audit (admission_id, id) WHERE admission_id IS NOT NULL;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit
    EXECUTE FUNCTION refuse_change();
