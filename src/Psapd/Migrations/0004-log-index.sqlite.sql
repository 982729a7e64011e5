-- Calls whose text has changed since it was last indexed, once for each change.
CREATE TABLE unindexed_calls (
    id   INTEGER PRIMARY KEY,
    call TEXT NOT NULL
);

-- An entry's trigrams are in the row of call_trigrams with the same number.
CREATE TABLE indexed_calls (
    id   INTEGER PRIMARY KEY,
    call TEXT NOT NULL
);
CREATE INDEX indexed_calls_by_call ON indexed_calls (call);
CREATE VIRTUAL TABLE call_trigrams USING fts5 (trigrams, content = '', contentless_delete = 1, detail = none, tokenize = ascii);

CREATE TRIGGER call_added AFTER INSERT ON calls BEGIN
    INSERT INTO unindexed_calls (call) VALUES (NEW.id);
END;

CREATE TRIGGER call_changed AFTER UPDATE ON calls BEGIN
    INSERT INTO unindexed_calls (call) VALUES (NEW.id);
END;

CREATE TRIGGER call_located AFTER INSERT ON call_locations BEGIN
    INSERT INTO unindexed_calls (call) VALUES (NEW.call);
END;

CREATE TRIGGER call_deleted AFTER DELETE ON calls BEGIN
    DELETE FROM call_trigrams WHERE rowid IN (SELECT id FROM indexed_calls WHERE call = OLD.id);
    DELETE FROM indexed_calls WHERE call = OLD.id;
END;

INSERT INTO unindexed_calls (call) SELECT id FROM calls;
