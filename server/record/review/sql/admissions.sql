-- The newest 100 admissions in the wards $1 (between spaces; empty for all) and $2, at the bed $3,
-- whose name has the text $4 or whose record number it is, and
-- that began before $5. NULL asks for any.
SELECT json_build_object('admissions', coalesce(json_agg(found ORDER BY admitted_ms DESC), '[]'))
FROM (SELECT * FROM admission_summaries
      WHERE ($1 = '' OR ward = ANY (string_to_array($1, ' ')))
        AND ($2::text IS NULL OR ward = $2)
        AND ($3::text IS NULL OR bed = $3)
        AND ($4::text IS NULL OR strpos(lower(patient_name), lower($4)) > 0 OR record_number = $4)
        AND admitted_ms < $5
      ORDER BY admitted_ms DESC
      LIMIT 100) AS found
