-- SPDX-License-Identifier: GPL-2.0
-- Loads the table that the other SQL programs start from.
PRAGMA journal_mode = OFF;
PRAGMA temp_store = MEMORY;
CREATE TABLE t(name TEXT, body TEXT);
.mode ascii
.separator "\t" "\n"
.import records t
.mode list
