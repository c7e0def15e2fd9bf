BEGIN TRANSACTION;
CREATE TABLE events (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    workspace TEXT NOT NULL,
    key INTEGER NOT NULL,
    name TEXT NOT NULL,
    data TEXT NOT NULL,
    -- The job, if this only tells of its progress. The next such event replaces it.
    progress_of TEXT UNIQUE
);
INSERT INTO "events" VALUES(1,'/srv/reels',0,'job','{"id":"69e3aca20a74e5d1","command":"quote","state":"queued","stage":null,"progress":0.0,"error":null}',NULL);
INSERT INTO "events" VALUES(2,'/srv/reels',0,'job','{"id":"69e3aca20a74e5d1","command":"quote","state":"running","stage":null,"progress":0.0,"error":null}',NULL);
INSERT INTO "events" VALUES(3,'/srv/reels',0,'job','{"id":"69e3aca20a74e5d1","command":"quote","state":"done","stage":null,"progress":1.0,"error":null}',NULL);
INSERT INTO "events" VALUES(4,'/srv/reels',0,'job','{"id":"9313ce8904a2f208","command":"render","state":"queued","stage":null,"progress":0.0,"error":null}',NULL);
INSERT INTO "events" VALUES(5,'/srv/reels',0,'job','{"id":"9313ce8904a2f208","command":"render","state":"running","stage":null,"progress":0.0,"error":null}',NULL);
INSERT INTO "events" VALUES(6,'/srv/reels',0,'job','{"id":"9313ce8904a2f208","command":"render","state":"failed","stage":null,"progress":0.0,"error":{"kind":"input","message":"gone.json does not exist","hint":"check its name and folder"}}',NULL);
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
INSERT INTO "jobs" VALUES(1,'69e3aca20a74e5d1','/srv/reels','serve',0,NULL,'{"command":"quote","text":"Less","size":"90x90"}',0,'quote',1.0,'done',0,1,NULL,1.0,'{"output":"quote.png","bytes":1781,"width":90,"height":90,"warnings":[]}',NULL,1798156209775,1798156209777,1798156209891);
INSERT INTO "jobs" VALUES(2,'9313ce8904a2f208','/srv/reels','serve',0,NULL,'{"command":"render","file":"gone.json"}',1,'render',15.0,'failed',0,1,NULL,0.0,NULL,'{"kind":"input","message":"gone.json does not exist","hint":"check its name and folder"}',1798156210391,1798156210392,1798156210475);
CREATE TABLE keys (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    hash TEXT NOT NULL UNIQUE,
    folder TEXT NOT NULL,
    minutes REAL,
    may_approve INTEGER NOT NULL
);
INSERT INTO "keys" VALUES(1,'shop','3774819ee3fb08f24a87f51da1ed2695d8dd80c8157599488ce665366897cc25','shop',30.0,0);
CREATE TABLE usage (
    key INTEGER NOT NULL,
    day INTEGER NOT NULL,
    seconds REAL NOT NULL,
    PRIMARY KEY (key, day)
) WITHOUT ROWID;
INSERT INTO "usage" VALUES(0,20811,1.95368417000000016425e-01);
CREATE UNIQUE INDEX jobs_once ON jobs (workspace, key, idempotency_key) WHERE idempotency_key IS NOT NULL;
CREATE INDEX jobs_of_key ON jobs (workspace, key, number);
CREATE INDEX jobs_by_state ON jobs (workspace, state, key, number);
CREATE INDEX jobs_waiting ON jobs (workspace, door, weight > 0, number) WHERE state = 'queued';
CREATE INDEX jobs_done ON jobs (kind, number) WHERE state = 'done';
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('keys',1);
INSERT INTO "sqlite_sequence" VALUES('jobs',2);
INSERT INTO "sqlite_sequence" VALUES('events',6);
COMMIT;
PRAGMA user_version = 1;
