CREATE TABLE discrepancies (
    id     TEXT PRIMARY KEY,
    call   TEXT NOT NULL,
    kind   TEXT NOT NULL,
    text   TEXT NOT NULL,
    author TEXT NOT NULL,
    at     BIGINT NOT NULL
);
CREATE INDEX discrepancies_by_call ON discrepancies (call);
