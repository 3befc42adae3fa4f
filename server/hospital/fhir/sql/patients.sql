-- $1 wards, $2 limit, $3 id, $4 the id to go on after, $5 record number, $6 start of a name,
-- $7 and $8 the span in which it was last changed.
SELECT admissions.id, patient_name, record_number, discharged_at IS NULL, simulated,
       wall_ms(updated_at)
FROM admissions
JOIN beds ON beds.id = bed_id
WHERE ($1 = '' OR ward_id = ANY (string_to_array($1, ' ')))
  AND ($3::bigint IS NULL OR admissions.id = $3)
  AND ($4::bigint IS NULL OR admissions.id < $4)
  AND ($5::text IS NULL OR record_number = $5)
  AND ($6::text IS NULL OR strpos(' ' || lower(patient_name), ' ' || lower($6)) > 0)
  AND updated_at >= $7 AND updated_at < $8
ORDER BY admissions.id DESC
LIMIT $2;
