-- Lists and reports say when a record holds simulated data.
CREATE OR REPLACE VIEW admission_summaries AS
SELECT admissions.id, bed_id AS bed, bed_label(beds), ward_id AS ward,
       patient_name, record_number, profile,
       wall_ms(admitted_at) AS admitted_ms, wall_ms(discharged_at) AS discharged_ms, simulated
FROM admissions JOIN beds ON beds.id = bed_id;
