REPLACE INTO queues (name, first_number) VALUES (?1, ?2)
