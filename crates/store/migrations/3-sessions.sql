-- A browser that has signed in. Only the hash of its cookie is kept.
CREATE TABLE sessions (
    hash TEXT PRIMARY KEY,
    key INTEGER NOT NULL,
    expires_at INTEGER NOT NULL
);
