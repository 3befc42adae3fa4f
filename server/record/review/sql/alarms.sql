-- The newest 500 alarms of admission $1 that began from $2 up to $3.
SELECT json_build_object('alarms', coalesce(json_agg(found ORDER BY started_ms DESC), '[]'))
FROM (SELECT id, bed_id AS bed, alarm, priority, wall_ms(started_at) AS started_ms,
             wall_ms(ended_at) AS ended_ms, wall_ms(closed_at) AS closed_ms, acknowledged_by,
             wall_ms(acknowledged_at) AS acknowledged_ms, past, evidence,
             runs_of(alarms) AS runs, answers_to(alarms) AS answers
      FROM alarms
      WHERE admission_id = $1 AND started_at >= $2 AND started_at < $3
      ORDER BY started_at DESC
      LIMIT 500) AS found
