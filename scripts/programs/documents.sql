-- SPDX-License-Identifier: GPL-2.0
-- A program for scripts/bench-programs: skewed lookups in 1 GiB of documents of 8 KB.
CREATE TABLE originals AS SELECT group_concat(body) AS body FROM t GROUP BY rowid / 16;
CREATE TABLE documents AS
WITH RECURSIVE copy(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copy WHERE n < 32)
SELECT body FROM copy CROSS JOIN originals;

WITH RECURSIVE r(i, x) AS (SELECT 1, 1 UNION ALL SELECT i + 1, x * 48271 % 2147483647 FROM r WHERE i < 120000)
SELECT sum(unicode(substr(body, i % 64 + 1, 1)))
FROM r CROSS JOIN documents ON documents.rowid = 1 + CAST(120000 * pow(x / 2147483647.0, 4) AS INT);
