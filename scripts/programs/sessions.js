// SPDX-License-Identifier: GPL-2.0
// A program for scripts/bench-programs: a map of objects, with skewed reads and replacements.
const fs = require('fs');
const readline = require('readline');

const sessions = new Map();
let seed = 1;

function popularKey() {
	seed = seed * 48271 % 2147483647;
	return Math.floor(sessions.size * (seed / 2147483647) ** 6);
}

// A part of a string would keep all of the input around it alive, so each part is copied.
function copyOf(text) {
	return Buffer.from(text, 'latin1').toString('latin1');
}

function load(line) {
	const [name, body] = line.split('\t');
	const id = sessions.size;
	const cart = [0, 1, 2].map(i => ({ item: id * 3 + i, price: body.charCodeAt(i) / 4 }));

	sessions.set(id, { name: copyOf(name), note: copyOf(body.slice(0, 200)), cart });
}

function serve() {
	let total = 0;

	for (let request = 0; request < 2 * sessions.size; request++) {
		const session = sessions.get(popularKey());

		total += session.note.indexOf(';') + session.cart.reduce((sum, line) => sum + line.price, 0);
		if (request % 8 === 0)
			session.cart = [...session.cart.slice(1), { item: request, price: request % 97 / 4 }];
	}
	console.log(total);
}

readline.createInterface({ input: fs.createReadStream('records', 'latin1') })
	.on('line', load).on('close', serve);
