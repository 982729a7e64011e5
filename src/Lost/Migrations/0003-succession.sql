-- 1 if the layer had an earlier version, whether or not that is still kept.
ALTER TABLE layer_versions ADD COLUMN has_predecessor BIGINT NOT NULL DEFAULT 0;

-- Three versions are kept, so a layer that has as many may have lost some.
UPDATE layer_versions SET has_predecessor = 1
WHERE layer IN (SELECT layer FROM layer_versions GROUP BY layer HAVING count(*) >= 3);

-- The box around a civic layer, as well-known text.
ALTER TABLE layer_versions ADD COLUMN extent TEXT;
