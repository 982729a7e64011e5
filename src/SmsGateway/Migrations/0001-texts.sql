-- Who has texted, and the way back to them.
CREATE TABLE texters (
    id       TEXT PRIMARY KEY,
    name     TEXT NOT NULL,
    own_uri  TEXT,
    network  TEXT NOT NULL,
    address  TEXT NOT NULL,
    dialled  TEXT NOT NULL,
    heard_at BIGINT NOT NULL
);

CREATE INDEX texters_by_name ON texters (name);

-- The queue. A delivered row stays a while, emptied, so that a network's second copy is known for one.
CREATE TABLE texts (
    id           TEXT PRIMARY KEY,
    texter       TEXT NOT NULL,
    turn         BIGINT NOT NULL,
    service      TEXT NOT NULL,
    body         TEXT,
    -- PIDF-LO.
    place        TEXT,
    undelivered  TEXT,
    accepted_at  BIGINT NOT NULL,
    warned_at    BIGINT,
    delivered_at BIGINT
);

CREATE INDEX texts_waiting ON texts (texter, turn) WHERE delivered_at IS NULL;

CREATE TABLE conversations (
    texter      TEXT PRIMARY KEY,
    call_id     TEXT NOT NULL,
    incident_id TEXT NOT NULL,
    route       TEXT,
    place       TEXT,
    measured_at BIGINT,
    asked_at    BIGINT,
    active_at   BIGINT NOT NULL
);

-- Which reply a network's delivery report is about.
CREATE TABLE receipts (
    reference TEXT PRIMARY KEY,
    texter    TEXT NOT NULL,
    reply     TEXT NOT NULL,
    sent_at   BIGINT NOT NULL
);

-- The parts of concatenated messages that are not yet whole.
CREATE TABLE segments (
    id          TEXT PRIMARY KEY,
    texter      TEXT NOT NULL,
    network     TEXT NOT NULL,
    address     TEXT NOT NULL,
    dialled     TEXT NOT NULL,
    reference   BIGINT NOT NULL,
    total       BIGINT NOT NULL,
    number      BIGINT NOT NULL,
    coding      BIGINT NOT NULL,
    -- In hexadecimal, and not yet decoded: a character may straddle two parts.
    content     TEXT NOT NULL,
    accepted_at BIGINT NOT NULL
);

CREATE INDEX segments_by_address ON segments (address);
