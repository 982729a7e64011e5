-- Who has each text conversation. Its lines, places and times are those of the call with the same id.
CREATE TABLE conversations (
    call          TEXT PRIMARY KEY,
    texter        TEXT NOT NULL,
    -- The call-taker, and whether (1) they have taken it or (0) it is only offered to them.
    holder        TEXT,
    taken         BIGINT NOT NULL,
    -- The PSAP that it was transferred to, for as long as new texts follow it there.
    forward_to    TEXT,
    -- The last line of call_events that reached the holder's phone, or that PSAP.
    relayed_up_to TEXT
);
