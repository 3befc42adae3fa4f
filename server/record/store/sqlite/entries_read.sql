SELECT key, crc, json FROM entries ORDER BY rowid
