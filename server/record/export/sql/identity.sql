SELECT patient_name, record_number, bed_id FROM admissions WHERE id = $1
