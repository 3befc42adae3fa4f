SELECT json_build_object('tokens', coalesce(json_agg(listed ORDER BY created_ms), '[]'))
FROM (SELECT left(digest, $1) AS id, user_name AS "user", label, wall_ms(created_at) AS created_ms
      FROM credentials
      WHERE label IS NOT NULL AND NOT revoked) listed;
