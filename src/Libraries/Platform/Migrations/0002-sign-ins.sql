CREATE TABLE sign_ins (
    -- SHA-256 of the token, in hexadecimal.
    token_hash TEXT PRIMARY KEY,
    account    TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
