-- The newest 100 entries before the id $3, of the admission $2 and of the bed $1 itself.
SELECT json_build_object('events', coalesce(json_agg(entry ORDER BY id DESC), '[]'))
FROM (
    SELECT id, wall_ms(at) AS at_ms, kind, actor, alarm_id, detail
    FROM events
    WHERE id < $3
      AND (admission_id = $2 OR (bed_id = $1 AND (admission_id IS NULL OR kind = 'assigned')))
    ORDER BY id DESC
    LIMIT 100
) entry
