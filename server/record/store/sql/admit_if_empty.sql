-- Admits the patient named $3 to the bed $2, as admission $1, unless somebody lies there.
INSERT INTO admissions (id, bed_id, patient_name, admitted_at)
VALUES ($1, $2, $3, now())
ON CONFLICT (bed_id) WHERE discharged_at IS NULL DO NOTHING
