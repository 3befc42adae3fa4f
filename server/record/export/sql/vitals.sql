-- Each second of admission $1 from $2 up to $3, with the values of the metrics $4 (between commas)
-- in that order, between spaces. A withheld value is NaN.
WITH wanted AS MATERIALIZED (
    SELECT place, slot
    FROM unnest(string_to_array($4, ',')) WITH ORDINALITY AS asked (name, place)
    LEFT JOIN metrics USING (name)
    ORDER BY place
)
SELECT wall_ms(at), array_to_string(ARRAY(SELECT readings[slot] FROM wanted), ' ', 'NaN')
FROM trends
WHERE admission_id = $1 AND at >= $2 AND at < $3
ORDER BY at
