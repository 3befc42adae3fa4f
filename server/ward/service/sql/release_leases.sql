-- The server $1 is stopping, so that another need not wait for its leases to lapse.
WITH gone AS (DELETE FROM servers WHERE url = $1)
DELETE FROM leases WHERE server = $1
