-- Alarms as they stand, and the log of everything that happened.

CREATE TABLE alarms (
    id              bigint PRIMARY KEY,
    bed_id          slug NOT NULL REFERENCES beds,
    admission_id    bigint REFERENCES admissions,
    alarm           text NOT NULL,
    priority        text NOT NULL CHECK (priority IN ('low', 'medium', 'high')),
    started_at      timestamptz NOT NULL,
    ended_at        timestamptz, -- when its condition ended
    closed_at       timestamptz, -- when it left the screens, which is later if it latched
    acknowledged_at timestamptz,
    acknowledged_by text,
    evidence        jsonb NOT NULL DEFAULT '{}'
);

CREATE INDEX ON alarms (admission_id, started_at);
CREATE INDEX current_alarms ON alarms (bed_id) WHERE closed_at IS NULL;

-- No foreign keys: the log takes an entry whatever became of the rows that it speaks of.
CREATE TABLE events (
    id           bigint PRIMARY KEY,
    at           timestamptz NOT NULL,
    kind         text NOT NULL,
    actor        text, -- a user's name, or NULL for the monitor itself
    bed_id       slug,
    admission_id bigint,
    alarm_id     bigint,
    detail       jsonb NOT NULL DEFAULT '{}'
);

CREATE INDEX ON events (at);
CREATE INDEX ON events (admission_id, at);
CREATE INDEX ON events (alarm_id);

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'the table % can only be added to', TG_TABLE_NAME;
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON events
    EXECUTE FUNCTION refuse_change();
