-- Times are milliseconds since 1970. A key's number is never used again, and the owner's is 0.
CREATE TABLE keys (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    hash TEXT NOT NULL UNIQUE,
    folder TEXT NOT NULL,
    minutes REAL,
    may_approve INTEGER NOT NULL
);

CREATE TABLE usage (
    key INTEGER NOT NULL,
    day INTEGER NOT NULL,
    seconds REAL NOT NULL,
    PRIMARY KEY (key, day)
) WITHOUT ROWID;

CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    workspace TEXT NOT NULL,
    door TEXT NOT NULL,
    key INTEGER NOT NULL,
    idempotency_key TEXT,
    request TEXT NOT NULL,
    -- 0 for a preview, 1 for most, 2 for a catalogue and the like.
    weight INTEGER NOT NULL,
    -- Jobs of one kind take time in proportion to their units.
    kind TEXT NOT NULL,
    units REAL NOT NULL,
    state TEXT NOT NULL DEFAULT 'queued',
    is_cancelling INTEGER NOT NULL DEFAULT 0,
    attempts INTEGER NOT NULL DEFAULT 0,
    stage TEXT,
    progress REAL NOT NULL DEFAULT 0,
    outcome TEXT,
    error TEXT,
    created_at INTEGER NOT NULL,
    started_at INTEGER,
    finished_at INTEGER
);
CREATE UNIQUE INDEX jobs_once ON jobs (workspace, key, idempotency_key) WHERE idempotency_key IS NOT NULL;
CREATE INDEX jobs_of_key ON jobs (workspace, key, number);
CREATE INDEX jobs_by_state ON jobs (workspace, state, key, number);
CREATE INDEX jobs_waiting ON jobs (workspace, door, weight > 0, number) WHERE state = 'queued';
CREATE INDEX jobs_done ON jobs (kind, number) WHERE state = 'done';

CREATE TABLE events (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    workspace TEXT NOT NULL,
    key INTEGER NOT NULL,
    name TEXT NOT NULL,
    data TEXT NOT NULL,
    -- The job, if this only tells of its progress. The next such event replaces it.
    progress_of TEXT UNIQUE
);
