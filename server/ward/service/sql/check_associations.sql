-- A server holds a chunk of samples for 20 s, and learns of another's change within a few more.
SELECT check_associations(interval '30 seconds')
