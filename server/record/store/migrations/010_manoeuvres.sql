-- Manoeuvres that have ended, well or badly.

CREATE TABLE manoeuvres (
    id           bigint PRIMARY KEY,
    admission_id bigint NOT NULL REFERENCES admissions,
    started_at   timestamptz NOT NULL,
    ended_at     timestamptz NOT NULL,
    started_by   text NOT NULL,
    result       jsonb NOT NULL -- as the API gives it, with its own labels and units
);

CREATE INDEX ON manoeuvres (admission_id, started_at);
