-- The national language tables that a part's header names (3GPP TS 23.038 §6.2.1.2.4).
ALTER TABLE segments ADD COLUMN locking_shift BIGINT NOT NULL DEFAULT 0;
ALTER TABLE segments ADD COLUMN single_shift BIGINT NOT NULL DEFAULT 0;

-- Why a reply was not delivered, in words for the call-taker.
ALTER TABLE texts ADD COLUMN fault TEXT;
