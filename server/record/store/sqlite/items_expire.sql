DELETE FROM items INDEXED BY items_by_age WHERE queue = ?1 AND number < ?2 AND pushed_ms < ?3
