-- Those who may be assigned to a bed of the ward $1.
SELECT json_build_object('nurses', ARRAY(
    SELECT name FROM users
    WHERE role <> 'viewer' AND (wards = '{}' OR $1 = ANY (wards))
    ORDER BY name))
