INSERT INTO entries (key, crc, json) VALUES (?1, ?2, ?3)
ON CONFLICT (key) DO UPDATE SET crc = ?2, json = ?3
