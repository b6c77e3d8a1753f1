-- SPDX-License-Identifier: GPL-2.0
-- An in-memory database of some 20 MiB, for scripts/demo, the manual and the tests.
CREATE TABLE orders(id INTEGER PRIMARY KEY, customer INTEGER, cents INTEGER, note TEXT);

WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 40000)
INSERT INTO orders
SELECT n, n * 7919 % 1009, n * 104729 % 50000,
       printf('%-480s', 'order ' || n || ', sent to shelf ' || (n * 31 % 977))
FROM numbers;

CREATE INDEX by_customer ON orders(customer);
UPDATE orders SET cents = cents + 100, note = upper(note) WHERE customer < 50;

SELECT count(*) || ' orders, ' || sum(cents) || ' cents, ' ||
       sum(note GLOB 'ORDER*') || ' of them updated'
FROM orders;

-- For the manual: 'SELECT * FROM lookups' goes on to use only the latest quarter of the orders.
CREATE VIEW lookups AS
SELECT count(*) || ' lookups, ' ||
       sum((SELECT cents FROM orders WHERE id = 40000 - value * 7919 % 10000)) || ' cents'
FROM generate_series(1, 1500000);
