CREATE EXTENSION IF NOT EXISTS postgis WITH SCHEMA public;

-- Longitude and latitude in WGS 84.
ALTER TABLE boundaries ADD COLUMN shape geometry NOT NULL;
ALTER TABLE places ADD COLUMN shape geometry NOT NULL;

CREATE INDEX boundaries_by_shape ON boundaries USING gist (shape);
CREATE INDEX places_by_shape ON places USING gist (shape);
CREATE INDEX places_by_name ON places (version, key, low);
