-- Those who can be called out. Each is a JSON object.
CREATE TABLE people (
    id     TEXT PRIMARY KEY,
    person TEXT NOT NULL
);

-- An operation is its entries, in turn. Each is a JSON object, and none is ever changed.
CREATE TABLE entries (
    operation TEXT NOT NULL,
    id        TEXT NOT NULL,
    turn      BIGINT NOT NULL,
    entry     TEXT NOT NULL,
    PRIMARY KEY (operation, id)
);

CREATE TABLE photos (
    operation TEXT NOT NULL,
    id        TEXT NOT NULL,
    content   BYTEA NOT NULL,
    PRIMARY KEY (operation, id)
);

CREATE TABLE points (
    operation TEXT NOT NULL,
    tracker   TEXT NOT NULL,
    taken_at  BIGINT NOT NULL,
    turn      BIGINT NOT NULL,
    latitude  DOUBLE PRECISION NOT NULL,
    longitude DOUBLE PRECISION NOT NULL,
    accuracy  DOUBLE PRECISION,
    elevation DOUBLE PRECISION,
    source    TEXT NOT NULL,
    PRIMARY KEY (operation, tracker, taken_at)
);

CREATE TABLE detections (
    id          TEXT PRIMARY KEY,
    received_at BIGINT NOT NULL,
    detection   TEXT NOT NULL
);

CREATE INDEX detections_by_time ON detections (received_at);

-- The detections that a PSAP has been told of, and as which alert.
CREATE TABLE alert_calls (
    detection TEXT PRIMARY KEY,
    alert     TEXT NOT NULL,
    sent_at   BIGINT NOT NULL
);
