SELECT json_build_object('users', coalesce(json_agg(listed ORDER BY name), '[]'))
FROM (SELECT name, role, nullif(wards, '{}') AS wards, version,
             (SELECT count(*) FROM credentials c
              WHERE user_name = name AND c.epoch = users.epoch AND expires_at > now()
                AND NOT revoked) AS sessions
      FROM users) listed;
