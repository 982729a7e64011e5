CREATE TABLE entrances (
    -- The name of the file that it came from. An import replaces all of that name.
    source    TEXT NOT NULL,
    latitude  DOUBLE PRECISION NOT NULL,
    longitude DOUBLE PRECISION NOT NULL,
    -- Its whole building, as the JSON that is served.
    building  TEXT NOT NULL
);

CREATE INDEX entrances_by_position ON entrances (latitude, longitude);
