-- Whether the database has any schema, and whether that counts the journals' writes.
SELECT to_regclass('migrations') IS NOT NULL, to_regclass('journals') IS NOT NULL
