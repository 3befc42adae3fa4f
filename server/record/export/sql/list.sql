-- Every admission whose latest bed is $1, or all if that is NULL; newest first.
SELECT id, bed_id, to_char(admitted_at, 'YYYY-MM-DD"T"HH24:MI:SS"Z"'),
       coalesce(to_char(discharged_at, 'YYYY-MM-DD"T"HH24:MI:SS"Z"'), '-'),
       regexp_replace(patient_name, '[[:cntrl:]]', '?', 'g')
FROM admissions
WHERE $1::text IS NULL OR bed_id = $1
ORDER BY discharged_at DESC NULLS FIRST, admitted_at DESC
