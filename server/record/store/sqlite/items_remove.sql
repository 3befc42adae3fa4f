DELETE FROM items WHERE queue = ?1 AND number < ?2
