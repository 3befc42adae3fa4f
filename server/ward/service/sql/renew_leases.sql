-- For the server $1, whose home wards $2 lists between spaces, and for $3 milliseconds.
SELECT digest, live_servers
FROM renew_leases($1, string_to_array($2, ' '), $3::integer * interval '1 millisecond')
