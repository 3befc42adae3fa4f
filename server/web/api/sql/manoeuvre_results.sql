-- The latest results of the admission $1, the newest first.
SELECT jsonb_build_object('results', coalesce(jsonb_agg(result ORDER BY started_at DESC), '[]'))
FROM (SELECT started_at,
             result || jsonb_build_object('id', id, 'started_ms', wall_ms(started_at),
                                          'started_by', started_by) AS result
      FROM manoeuvres
      WHERE admission_id = $1
      ORDER BY started_at DESC
      LIMIT 50) AS latest
