-- The set with the highest version is in force. A version never changes.
CREATE TABLE policy_sets (
    version    BIGINT PRIMARY KEY,
    document   TEXT NOT NULL,
    author     TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
