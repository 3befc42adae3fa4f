INSERT INTO events (id, at, kind, actor, bed_id, admission_id, detail)
SELECT id, wall_time(at_ms), kind, actor, nullif(bed, ''), nullif(admission, 0), detail
FROM jsonb_to_record($1) AS entry (id bigint, at_ms bigint, kind text, actor text, bed text,
                                   admission bigint, detail jsonb)
ON CONFLICT DO NOTHING
