CREATE TABLE calls (
    id             TEXT PRIMARY KEY,
    kind           TEXT NOT NULL,
    -- NENA's identifiers.
    call_id        TEXT NOT NULL,
    incident_id    TEXT NOT NULL,
    service        TEXT NOT NULL,
    -- The number in E.164, or user@host; null for an anonymous caller.
    caller_key     TEXT,
    caller_uri     TEXT,
    caller_name    TEXT,
    contact        TEXT,
    gateway        TEXT,
    -- Comma-separated.
    languages      TEXT NOT NULL,
    -- The Ng911-Route-Reason values, one on each line.
    routing        TEXT NOT NULL,
    location_fault TEXT,
    arrived_at     BIGINT NOT NULL,
    answered_at    BIGINT,
    answered_by    TEXT,
    ended_at       BIGINT,
    outcome        TEXT
);
CREATE INDEX calls_by_arrival ON calls (arrived_at);
CREATE INDEX calls_by_caller ON calls (caller_key, arrived_at);
CREATE INDEX calls_by_incident ON calls (incident_id);
CREATE INDEX calls_in_progress ON calls (id) WHERE outcome IS NULL;

CREATE TABLE call_events (
    call     TEXT NOT NULL,
    id       TEXT NOT NULL,
    position INTEGER NOT NULL,
    at       BIGINT NOT NULL,
    kind     TEXT NOT NULL,
    party    TEXT,
    text     TEXT,
    PRIMARY KEY (call, id)
);

CREATE TABLE call_locations (
    call        TEXT NOT NULL,
    position    INTEGER NOT NULL,
    received_at BIGINT NOT NULL,
    source      TEXT NOT NULL,
    pidf_lo     TEXT NOT NULL,
    -- The same on one line, for searching.
    description TEXT NOT NULL,
    PRIMARY KEY (call, position)
);

CREATE TABLE call_data (
    call     TEXT NOT NULL,
    position INTEGER NOT NULL,
    kind     TEXT NOT NULL,
    url      TEXT,
    content  TEXT,
    fault    TEXT,
    PRIMARY KEY (call, position)
);

CREATE TABLE recordings (
    call   TEXT NOT NULL,
    -- Relative to the Recordings folder.
    file   TEXT NOT NULL,
    kind   TEXT NOT NULL,
    bytes  BIGINT NOT NULL,
    sha256 TEXT NOT NULL,
    PRIMARY KEY (call, file)
);

CREATE TABLE callbacks (
    call     TEXT PRIMARY KEY,
    reason   TEXT NOT NULL,
    added_at BIGINT NOT NULL,
    attempts BIGINT NOT NULL
);

CREATE TABLE incidents (
    id         TEXT PRIMARY KEY,
    type       TEXT,
    -- Where the incident is, and whether (1) a call-taker put it there rather than (0) the caller's location.
    pidf_lo    TEXT,
    corrected  BIGINT NOT NULL,
    closed     BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX incidents_by_update ON incidents (updated_at);

CREATE TABLE incident_notes (
    incident   TEXT NOT NULL,
    id         TEXT NOT NULL,
    author     TEXT NOT NULL,
    agency     TEXT NOT NULL,
    written_at BIGINT NOT NULL,
    text       TEXT NOT NULL,
    PRIMARY KEY (incident, id)
);

CREATE TABLE call_taker_statuses (
    id      TEXT PRIMARY KEY,
    account TEXT NOT NULL,
    at      BIGINT NOT NULL,
    status  TEXT NOT NULL
);
CREATE INDEX call_taker_statuses_by_time ON call_taker_statuses (at);

CREATE TABLE call_takers_away (
    account TEXT PRIMARY KEY,
    away    BIGINT NOT NULL
);
