-- A layer is its version with the highest import number. A version's rows never change.
CREATE TABLE layer_versions (
    id          BIGINT PRIMARY KEY,
    layer       TEXT NOT NULL,
    import      BIGINT NOT NULL,
    kind        TEXT NOT NULL,
    records     BIGINT NOT NULL,
    origin      TEXT NOT NULL,
    listed_as   TEXT,
    imported_at BIGINT NOT NULL
);

-- What each file of the Boundaries setting held when it was last imported.
CREATE TABLE listed_files (
    name   TEXT PRIMARY KEY,
    digest TEXT NOT NULL
);

CREATE TABLE boundaries (
    version        BIGINT NOT NULL,
    ordinal        BIGINT NOT NULL,
    id             TEXT NOT NULL,
    service        TEXT NOT NULL,
    uri            TEXT NOT NULL,
    display_name   TEXT,
    service_number TEXT,
    last_updated   BIGINT NOT NULL,
    effective      BIGINT,
    expire         BIGINT,
    square_metres  BIGINT NOT NULL,
    PRIMARY KEY (version, ordinal)
);

-- Address points, sides of roads, and civic boundaries.
CREATE TABLE places (
    version     BIGINT NOT NULL,
    key         TEXT NOT NULL,
    low         BIGINT NOT NULL,
    high        BIGINT NOT NULL,
    kind        BIGINT NOT NULL,
    labels      TEXT NOT NULL,
    from_number BIGINT NOT NULL,
    to_number   BIGINT NOT NULL,
    parity      BIGINT NOT NULL,
    prefix      TEXT,
    suffix      TEXT,
    building    TEXT,
    unit        TEXT,
    effective   BIGINT,
    expire      BIGINT
);
