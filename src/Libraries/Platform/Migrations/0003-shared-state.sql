-- Small values that a service's instances share, or that must outlast a restart.
CREATE TABLE shared_values (
    name       TEXT PRIMARY KEY,
    value      TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE log_events (
    -- Begins with the time in milliseconds, as 12 hexadecimal digits.
    id          TEXT PRIMARY KEY,
    call_id     TEXT,
    incident_id TEXT,
    -- A JSON array of NENA log events, all of this call.
    events      TEXT NOT NULL
);

CREATE INDEX log_events_by_call ON log_events (call_id);
CREATE INDEX log_events_by_incident ON log_events (incident_id);
