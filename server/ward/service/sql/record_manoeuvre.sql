-- Keeps a manoeuvre that has ended, and logs it under the same id.
WITH kept AS (
    INSERT INTO manoeuvres (id, admission_id, started_at, ended_at, started_by, result)
    VALUES ($1, $2, $4, $5, $6, $7)
    ON CONFLICT DO NOTHING
)
INSERT INTO events (id, at, kind, actor, bed_id, admission_id, detail)
VALUES ($1, $4, 'manoeuvre', $6, $3, $2,
        jsonb_build_object('label', $7::jsonb -> 'label', 'failure', $7::jsonb -> 'failure'))
ON CONFLICT DO NOTHING
