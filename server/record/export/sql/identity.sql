SELECT patient_name, record_number, bed_id, simulated FROM admissions WHERE id = $1
