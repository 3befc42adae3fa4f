-- The newest 500 entries in the log of admission $1 from $2 up to $3; if $4 is given, of that alarm.
SELECT json_build_object('events', coalesce(json_agg(found ORDER BY at_ms DESC, id DESC), '[]'))
FROM (SELECT id, wall_ms(at) AS at_ms, kind, actor, bed_id AS bed, alarm_id, detail
      FROM events
      WHERE admission_id = $1 AND at >= $2 AND at < $3 AND ($4::bigint IS NULL OR alarm_id = $4)
      ORDER BY at DESC, id DESC
      LIMIT 500) AS found
