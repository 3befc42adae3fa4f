-- A row for each kind of measurement in each minute: by admission, then time, then kind.
-- $1 wards, $2 limit, $3 admission, $4 "metric:kind ...", $5 and $6 the span, $7 oldest first,
-- $8, $9 and $10 the admission, minute and kind to go on after.
-- The kind $11 gives way in any minute that has one of the metrics $12, which it only repeats.
-- $13 and $14 the span in which a minute was last changed, $15 a record number.
WITH wanted AS MATERIALIZED (
    SELECT slot, name, kind,
           ARRAY(SELECT slot FROM metrics
                 WHERE kind = $11 AND name = ANY (string_to_array($12, ' '))) AS unless
    FROM string_to_table($4, ' ') AS pair
    JOIN metrics ON name = split_part(pair, ':', 1)
    CROSS JOIN CAST(split_part(pair, ':', 2) AS integer) AS kind
), stays AS (
    SELECT admissions.id,
           greatest($5::timestamptz, CASE WHEN admissions.id = $8 AND $7 THEN $9::timestamptz END) AS since,
           least($6::timestamptz,
                 CASE WHEN admissions.id = $8 AND NOT $7 THEN $9 + interval '1 minute' END) AS until
    FROM admissions
    JOIN beds ON beds.id = bed_id
    WHERE ($1 = '' OR ward_id = ANY (string_to_array($1, ' ')))
      AND ($3::bigint IS NULL OR admissions.id = $3)
      AND ($15::text IS NULL OR record_number = $15)
      AND ($8::bigint IS NULL OR admissions.id <= $8)
      AND admitted_at < $6 + interval '1 minute'
    ORDER BY admissions.id DESC
), summed AS NOT MATERIALIZED (
    SELECT admission_id, at FROM trend_minutes
    WHERE EXISTS (SELECT FROM wanted WHERE means[slot] IS NOT NULL
                  AND NOT EXISTS (SELECT FROM unnest(unless) AS own WHERE means[own] IS NOT NULL))
      AND coalesce(summed_at, at + interval '1 minute') <@ tstzrange($13, $14)
), page AS (
    -- Every minute here gives a row, but perhaps the one that the last page ended in. So a page's
    -- worth of them, which the indexes find without reading the rest, is enough.
    SELECT id, at
    FROM stays, LATERAL (
        (SELECT at FROM summed WHERE admission_id = id AND at >= since AND at < until AND $7
         ORDER BY at LIMIT $2::integer + 1)
        UNION
        (SELECT at FROM summed WHERE admission_id = id AND at >= since AND at < until AND NOT $7
         ORDER BY at DESC LIMIT $2 + 1)
        UNION
        SELECT at FROM open_minutes AS minute
        WHERE admission_id = id AND at >= since AND at < until AND now() <@ tstzrange($13, $14)
          AND EXISTS (SELECT FROM wanted, (
                          SELECT array_agg(DISTINCT slot::smallint) AS slots
                          FROM trend_parts(id, minute.at, minute.at + interval '1 minute', false)
                      ) AS present
                      WHERE slot = ANY (slots) AND NOT unless && slots)
    ) AS minutes
    ORDER BY id DESC, CASE WHEN $7 THEN at END, at DESC
    LIMIT $2 + 1
)
SELECT id, wall_ms(at), kind, json_object_agg(name, mean),
       EXISTS (SELECT FROM open_minutes WHERE admission_id = id AND open_minutes.at = page.at),
       (SELECT simulated FROM admissions WHERE admissions.id = page.id),
       wall_ms(coalesce(
           (SELECT now() FROM open_minutes WHERE admission_id = id AND open_minutes.at = page.at),
           (SELECT summed_at FROM trend_minutes WHERE admission_id = id AND trend_minutes.at = page.at),
           at + interval '1 minute'))
FROM page, LATERAL (
    SELECT slot, avg(mean) AS mean, array_agg(slot::smallint) OVER () AS slots
    FROM trend_parts(id, page.at, page.at + interval '1 minute', true)
    GROUP BY slot
) AS means
JOIN wanted USING (slot)
WHERE (id = $8 AND at = $9 AND kind <= $10) IS NOT TRUE AND NOT unless && slots
GROUP BY id, at, kind
ORDER BY id DESC, CASE WHEN $7 THEN at END, at DESC, kind
LIMIT $2;
