-- Wards, beds, gateways, and the patients in the beds.

-- Programs count time in milliseconds since 1970.
CREATE FUNCTION wall_ms(moment timestamptz) RETURNS bigint
    LANGUAGE sql STABLE
    RETURN floor(date_part('epoch', moment) * 1000 + 0.5);

CREATE DOMAIN slug AS text COLLATE "C" CHECK (VALUE ~ '^[a-z0-9][a-z0-9-]{0,31}$');

CREATE TABLE wards (
    id slug PRIMARY KEY
);

CREATE TABLE beds (
    id      slug PRIMARY KEY,
    ward_id slug NOT NULL REFERENCES wards,
    label   text,
    retired boolean NOT NULL DEFAULT false, -- no longer monitored; its record stays
    version bigint NOT NULL DEFAULT 1       -- so that two people cannot edit at once
);

CREATE FUNCTION bed_label(bed beds) RETURNS text
    LANGUAGE sql IMMUTABLE
    AS $$ SELECT coalesce(bed.label, initcap(replace(bed.id, '-', ' '))) $$;

-- The server ignores a gateway that has no bed.
CREATE TABLE gateways (
    id      slug PRIMARY KEY,
    ward_id slug NOT NULL REFERENCES wards,
    bed_id  slug UNIQUE REFERENCES beds,
    revoked boolean NOT NULL DEFAULT false
);

-- A renewed gateway has several, and each is good until it expires or the gateway is revoked.
CREATE TABLE certificates (
    serial     text PRIMARY KEY,
    gateway_id slug NOT NULL REFERENCES gateways,
    expires_at timestamptz NOT NULL
);

-- One patient's stay. Every reading and alarm belongs to an admission, never to a bed.
CREATE TABLE admissions (
    id            bigint PRIMARY KEY,
    bed_id        slug NOT NULL REFERENCES beds,
    patient_name  text NOT NULL,
    profile       text NOT NULL DEFAULT 'adult' CHECK (profile IN ('adult', 'child', 'neonate')),
    admitted_at   timestamptz NOT NULL,
    discharged_at timestamptz
);

CREATE UNIQUE INDEX one_patient_in_a_bed ON admissions (bed_id) WHERE discharged_at IS NULL;
CREATE INDEX ON admissions (bed_id, admitted_at);
