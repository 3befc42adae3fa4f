-- $1 wards, $2 limit, $3 admission, $4 the id to go on after, $5 and $6 id.
SELECT gateways.id, gateways.bed_id IS NOT NULL, admissions.id, admissions.simulated IS TRUE
FROM gateways
LEFT JOIN LATERAL (SELECT id, admission_id FROM associations WHERE gateway_id = gateways.id
                   ORDER BY number DESC LIMIT 1) AS latest ON true
-- A device that has no association yet is on the patient in its bed.
LEFT JOIN admissions ON discharged_at IS NULL AND gateways.bed_id IS NOT NULL
     AND admissions.id = CASE WHEN latest.id IS NOT NULL THEN latest.admission_id
                              ELSE (SELECT id FROM admissions
                                    WHERE bed_id = gateways.bed_id AND discharged_at IS NULL) END
WHERE ($1 = '' OR gateways.ward_id = ANY (string_to_array($1, ' ')))
  AND ($3::bigint IS NULL OR admissions.id = $3)
  AND ($4::text IS NULL OR gateways.id > $4)
  AND ($5::text IS NULL OR gateways.id = $5)
  AND ($6::text IS NULL OR gateways.id = $6)
ORDER BY gateways.id
LIMIT $2;
