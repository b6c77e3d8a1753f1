-- SPDX-License-Identifier: GPL-2.0
-- A program for scripts/bench-programs: scans, and skewed lookups and updates, in a table in memory.
CREATE INDEX by_name ON t(name);

CREATE VIEW popular AS
WITH RECURSIVE r(i, x) AS (SELECT 1, 1 UNION ALL SELECT i + 1, x * 48271 % 2147483647 FROM r WHERE i < 30000)
SELECT i, 1 + CAST(60000 * pow(x / 2147483647.0, 4) AS INT) AS id FROM r;

SELECT count(*), sum(length(name)) FROM t WHERE body > 's';
SELECT sum(unicode(substr(body, i % 64 + 1, 1))) FROM popular CROSS JOIN t ON t.rowid = id;
UPDATE t SET body = upper(body) WHERE rowid IN (SELECT id FROM popular WHERE i % 16 = 0);
SELECT count(*), sum(unicode(substr(body, i % 64 + 1, 1))) FROM popular CROSS JOIN t ON t.rowid = id;
SELECT max(substr(body, 100, 20)) FROM t;
