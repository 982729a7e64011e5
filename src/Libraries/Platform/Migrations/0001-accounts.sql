CREATE TABLE accounts (
    name          TEXT PRIMARY KEY,
    role          TEXT NOT NULL,
    -- Comma-separated, lower case.
    skills        TEXT NOT NULL,
    languages     TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    -- SIP digest's H(name:realm:password), in hexadecimal.
    digest_md5    TEXT NOT NULL,
    digest_sha256 TEXT NOT NULL
);

CREATE TABLE registrations (
    account    TEXT NOT NULL,
    contact    TEXT NOT NULL,
    -- Where the REGISTER came from, as udp:192.0.2.1:5060.
    source     TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (account, contact)
);
