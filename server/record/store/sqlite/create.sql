-- The file remembers these two.
PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = WAL;

-- SQLite notices damage to its structure, but not to a text. So each text has its CRC-32.
BEGIN;

CREATE TABLE entries (
    key  TEXT PRIMARY KEY,
    crc  INTEGER NOT NULL,
    json TEXT NOT NULL
);

CREATE TABLE queues (
    name         TEXT PRIMARY KEY,
    first_number INTEGER NOT NULL -- items below it have been taken
);

CREATE TABLE items (
    queue     TEXT NOT NULL,
    number    INTEGER NOT NULL,
    pushed_ms INTEGER NOT NULL,
    size      INTEGER NOT NULL,
    crc       INTEGER NOT NULL,
    text      TEXT NOT NULL,
    PRIMARY KEY (queue, number)
);

CREATE INDEX items_by_age ON items (queue, pushed_ms, number);

PRAGMA user_version = 1;
COMMIT;
