-- The trends of admission $1 from $2 up to $3, in $5 steps of $4 milliseconds, as JSON.
WITH steps AS (
    SELECT slot, floor(date_part('epoch', at - $2::timestamptz) * 1000 / $4::integer)::integer AS step,
           min(low) AS low, (sum(mean::float8 * seconds) / sum(seconds))::real AS mean,
           max(high) AS high
    FROM trend_parts($1, $2, $3, $4 % 60000 = 0)
    GROUP BY slot, step
), series AS (
    SELECT name, json_build_object('min', array_agg(low ORDER BY step),
                                   'mean', array_agg(mean ORDER BY step),
                                   'max', array_agg(high ORDER BY step)) AS series
    FROM metrics CROSS JOIN generate_series(0, $5 - 1) AS step
    LEFT JOIN steps USING (slot, step)
    GROUP BY name
)
SELECT json_build_object('from_ms', wall_ms($2), 'step_ms', $4,
                         'metrics', coalesce(json_object_agg(name, series), '{}'))
FROM series
