-- $1 wards, $2 limit, $3 admission, $4 the id to go on after, $5 and $6 id.
SELECT gateways.id, gateways.bed_id IS NOT NULL, admissions.id, admissions.simulated IS TRUE
FROM gateways
LEFT JOIN admissions ON admissions.bed_id = gateways.bed_id AND discharged_at IS NULL
WHERE ($1 = '' OR gateways.ward_id = ANY (string_to_array($1, ' ')))
  AND ($3::bigint IS NULL OR admissions.id = $3)
  AND ($4::text IS NULL OR gateways.id > $4)
  AND ($5::text IS NULL OR gateways.id = $5)
  AND ($6::text IS NULL OR gateways.id = $6)
ORDER BY gateways.id
LIMIT $2;
