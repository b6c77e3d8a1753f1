// SPDX-License-Identifier: GPL-2.0
// A service for scripts/bench-services, which keeps records and answers lines on a socket.
const net = require('net');
const readline = require('readline');

const records = new Map();

function checksum(text) {
	let sum = 0;

	for (let i = 0; i < text.length; i++)
		sum = (sum * 31 + text.charCodeAt(i)) | 0;
	return sum;
}

function answer([command, ...words]) {
	if (command !== 'set')
		return words.map(key => checksum(records.get(Number(key)).events)).join(' ');
	// A part of the line would keep all of the input around it alive, so the record is parsed anew.
	records.set(Number(words[0]), JSON.parse(`{"events":"${words[1]}"}`));
	return 'ok';
}

net.createServer({ allowHalfOpen: true }, client => {
	readline.createInterface({ input: client })
		.on('line', line => client.write(`${answer(line.split(' '))}\n`))
		.on('close', () => client.end());
}).listen(process.argv[2]);
