-- The hash of the token that this one was given in exchange for. It ends when that one does.
ALTER TABLE sign_ins ADD COLUMN parent_hash TEXT;
