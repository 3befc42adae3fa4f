SELECT number, crc, text, pushed_ms FROM items WHERE queue = ?1 AND number >= ?2 ORDER BY number
