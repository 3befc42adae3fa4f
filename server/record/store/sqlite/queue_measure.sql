-- The first number that waits in the queue ?1, the next number to give, and how much waits.
WITH head AS (SELECT coalesce(max(first_number), 1) AS first_number FROM queues WHERE name = ?1)
SELECT (SELECT first_number FROM head), coalesce(max(number) + 1, (SELECT first_number FROM head)),
       count(*), coalesce(sum(size), 0)
FROM items WHERE queue = ?1 AND number >= (SELECT first_number FROM head)
