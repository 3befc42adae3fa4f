-- Changes the user if they are still at version $4. Says whether it did, unless there is no user.
WITH edited AS (
    UPDATE users SET role = $2, wards = string_to_array($3, ' '), version = version + 1
    WHERE name = $1 AND version = $4
    RETURNING name
)
SELECT EXISTS (SELECT FROM edited) FROM users WHERE name = $1;
