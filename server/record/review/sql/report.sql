-- The figures of a shift report for admission $1, from $2 up to $3, which are whole minutes.
WITH parts AS (
    SELECT name, part.* FROM trend_parts($1, $2, $3, true) AS part JOIN metrics USING (slot)
), vitals AS (
    SELECT name, json_build_object('min', min(low), 'max', max(high), 'seconds', sum(seconds),
                                   'mean', (sum(mean::float8 * seconds) / sum(seconds))::real) AS figures
    FROM parts GROUP BY name
), low_minutes AS (
    -- Only the minutes that dipped are read second by second.
    SELECT DISTINCT date_trunc('minute', at) AS at, slot FROM parts WHERE name = 'spo2' AND low < 90
), dips AS (
    SELECT minute.at, round(second.value::numeric) AS shown
    FROM low_minutes AS minute
    LEFT JOIN LATERAL (SELECT readings[slot] AS value FROM trends
                       WHERE admission_id = $1 AND at >= $2 AND at < $3
                         AND at >= minute.at AND at < minute.at + interval '1 minute'
                         AND readings[slot] IS NOT NULL
                       OFFSET 0) AS second ON true
), below AS (
    -- Unknown, not zero, once those seconds are past their retention.
    SELECT threshold, CASE WHEN NOT EXISTS (SELECT FROM dips WHERE shown IS NULL)
                           THEN (SELECT count(*) FROM dips WHERE shown < threshold) END AS seconds
    FROM unnest('{90,85,80}'::integer[]) AS threshold
), kinds AS (
    SELECT alarm, priority, count(*),
           round(extract(epoch FROM sum(least(ended_at, closed_at, $3, now())
                                        - greatest(started_at, $2)))) AS seconds,
           count(acknowledged_at) AS acknowledged,
           round(extract(epoch FROM percentile_cont(0.5) WITHIN GROUP (
               ORDER BY acknowledged_at - started_at))) AS median_response_s
    FROM alarms
    WHERE admission_id = $1 AND started_at < $3 AND coalesce(ended_at, closed_at, now()) >= $2
    GROUP BY alarm, priority
)
SELECT json_build_object(
    'admission', (SELECT to_json(summary) FROM admission_summaries AS summary WHERE id = $1),
    'from_ms', wall_ms($2),
    'to_ms', wall_ms($3),
    'metrics', (SELECT coalesce(json_object_agg(name, figures), '{}') FROM vitals),
    'spo2_below', (SELECT json_object_agg(threshold, seconds) FROM below),
    'alarms', (SELECT coalesce(json_agg(kinds ORDER BY count DESC, alarm), '[]') FROM kinds))
