-- What bedside monitors measured of admission $1 from $2 up to $3 that has no metric. Each
-- parameter has at most about 600 points, which are means where it has more values than that.
SELECT json_build_object('parameters', coalesce(json_agg(parameter ORDER BY label, code), '[]'))
FROM (SELECT code, label, unit, json_agg(at_ms ORDER BY at_ms) AS times_ms,
             json_agg(value ORDER BY at_ms) AS values
      FROM (SELECT code, label, unit, wall_ms(min(at)) AS at_ms, avg(value)::real AS value
            FROM parameters
            WHERE admission_id = $1 AND at >= $2 AND at < $3
            GROUP BY code, label, unit,
                     date_bin(greatest(($3 - $2) / 600, interval '1 second'), at, $2)) AS points
      GROUP BY code, label, unit) AS parameter
