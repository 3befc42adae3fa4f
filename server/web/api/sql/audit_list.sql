-- The $4 newest entries before the id $3, of the user $1 and the admission $2 unless those are NULL.
SELECT json_build_object('entries', coalesce(json_agg(entry ORDER BY id DESC), '[]'))
FROM (SELECT id, wall_ms(at) AS at_ms, user_name AS "user", peer, method, path, status,
             admission_id AS admission
      FROM audit
      WHERE ($1::text IS NULL OR user_name = $1)
        AND ($2::bigint IS NULL OR admission_id = $2)
        AND id < $3
      ORDER BY id DESC
      LIMIT $4) entry;
