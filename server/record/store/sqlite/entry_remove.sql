DELETE FROM entries WHERE key = ?1
