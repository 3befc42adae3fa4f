REPLACE INTO items (queue, number, pushed_ms, size, crc, text) VALUES (?1, ?2, ?3, ?4, ?5, ?6)
