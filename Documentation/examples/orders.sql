-- SPDX-License-Identifier: GPL-2.0
-- Loads 50,000 orders, and then looks up only the latest quarter of them.
CREATE TABLE orders(id INTEGER PRIMARY KEY, note TEXT);
INSERT INTO orders
	SELECT value, printf('order %d: %.*c', value, 600, '.') FROM generate_series(1, 50000);
SELECT sum(length((SELECT substr(note, 1, 20) FROM orders WHERE id = 50000 - value * 7919 % 12500)))
	FROM generate_series(1, 500000);
