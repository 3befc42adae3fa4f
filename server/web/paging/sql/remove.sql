-- The pager $1, if it is the user $2's or that is NULL.
DELETE FROM pagers WHERE id = $1 AND ($2::text IS NULL OR user_name = $2)
