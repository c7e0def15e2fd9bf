-- No secret is kept here.
CREATE TABLE accounts (
    name TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    settings TEXT NOT NULL,
    endpoint TEXT
);

CREATE TABLE posts (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    key INTEGER NOT NULL,
    account TEXT NOT NULL,
    state TEXT NOT NULL,
    -- Of the video's bytes.
    hash TEXT NOT NULL,
    content TEXT NOT NULL,
    at INTEGER,
    -- When it is next to be worked on, if ever.
    due INTEGER,
    attempts INTEGER NOT NULL,
    -- What has been done at the service, and what was about to be.
    steps TEXT NOT NULL,
    url TEXT,
    error TEXT,
    stats TEXT,
    was_approved INTEGER NOT NULL,
    posted_at INTEGER
);
CREATE INDEX posts_due ON posts (due, account) WHERE due IS NOT NULL;
CREATE INDEX posts_of_video ON posts (hash, account);
CREATE INDEX posts_by_state ON posts (state, number);
CREATE INDEX posts_by_time ON posts (coalesce(posted_at, at), account);

CREATE TABLE webhooks (
    id TEXT PRIMARY KEY,
    url TEXT NOT NULL,
    events TEXT NOT NULL
);

CREATE TABLE deliveries (
    id TEXT PRIMARY KEY,
    webhook TEXT NOT NULL,
    body TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    due INTEGER NOT NULL
);
CREATE INDEX deliveries_due ON deliveries (due);
