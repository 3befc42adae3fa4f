-- Fifty twice a second keeps up with 6,000 beds, and spreads the work of each minute's turn.
SELECT pg_temp.close_minutes(50)
