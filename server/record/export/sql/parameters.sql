-- What bedside monitors measured of admission $1 from $2 up to $3 that has no metric.
SELECT wall_ms(at), code, label, unit, value
FROM parameters
WHERE admission_id = $1 AND at >= $2 AND at < $3
ORDER BY at, code
