-- Well-known binary: longitude and latitude in WGS 84. Searches run in memory.
ALTER TABLE boundaries ADD COLUMN shape BLOB;
ALTER TABLE places ADD COLUMN shape BLOB;

CREATE INDEX places_by_version ON places (version);
