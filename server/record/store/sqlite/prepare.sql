-- With an exclusive lock the log's index is in memory, so the file opens on a full disk too.
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA journal_size_limit = 8388608;
PRAGMA synchronous = FULL;
PRAGMA temp_store = MEMORY;
