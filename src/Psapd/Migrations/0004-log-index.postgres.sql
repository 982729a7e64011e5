-- Calls whose text has changed since it was last indexed, once for each change.
CREATE TABLE unindexed_calls (
    id   BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    call TEXT NOT NULL
);

CREATE TABLE indexed_calls (
    call     TEXT NOT NULL REFERENCES calls ON DELETE CASCADE,
    trigrams SMALLINT[] NOT NULL
);
CREATE INDEX indexed_calls_by_call ON indexed_calls (call);
CREATE INDEX indexed_calls_by_trigram ON indexed_calls USING gin (trigrams);

-- Triggers, so that an instance of an earlier release, which may be active beside this one, does its part.
CREATE FUNCTION note_call() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT
AS 'BEGIN INSERT INTO unindexed_calls (call) VALUES (NEW.id); RETURN NULL; END';

CREATE FUNCTION note_location() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT
AS 'BEGIN INSERT INTO unindexed_calls (call) VALUES (NEW.call); RETURN NULL; END';

CREATE TRIGGER call_changed AFTER INSERT OR UPDATE ON calls FOR EACH ROW EXECUTE FUNCTION note_call();
CREATE TRIGGER call_located AFTER INSERT ON call_locations FOR EACH ROW EXECUTE FUNCTION note_location();

INSERT INTO unindexed_calls (call) SELECT id FROM calls;
