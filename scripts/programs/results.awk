# SPDX-License-Identifier: GPL-2.0
# Makes the tables of scripts/bench-programs, and writes a script for gnuplot to the file "chart".
# Each line of input is "PROGRAM SIDE POINT RAM INSTRUCTIONS RESTORED", a program's peers first.

# Returns a peer's loss at some RAM, on a straight line through the logarithms of its losses in
# the two nearest runs. Further than a tenth from any run, it returns 0.
function loss_at(peer, ram,    i, low, high, share) {
	if (!runs[$1, peer])
		return 0
	for (i = 1; i + 1 < runs[$1, peer] && rams[$1, peer, i + 1] < ram; i++)
		continue
	low = $1 SUBSEP peer SUBSEP i
	high = $1 SUBSEP peer SUBSEP (i + (runs[$1, peer] > 1))
	if (ram < 0.9 * rams[low] || ram > 1.1 * rams[high])
		return 0
	share = rams[high] == rams[low] ? 0 : (ram - rams[low]) / (rams[high] - rams[low])
	return losses[low] * exp(share * log(losses[high] / losses[low]))
}

function add_to_summary(key, ratio) {
	if (!counts[key]++)
		keys[++key_count] = key
	logs[key] += log(ratio)
	if (ratio > worst[key])
		worst[key] = ratio
}

function cell(format, value) {
	return value ? sprintf(format, value) " |" : "|"
}

$2 == "plain" {
	programs[++program_count] = $1
	plain_ram = $4
	plain_work = $5
	next
}

$3 == "cold" {
	cold[$1, $2] = $4
	if ($2 ~ /^zram/ || !cold[$1, "zram-lz4"] || !cold[$1, "zram-zstd"])
		next
	add_to_summary($2 " | cold heap / zram-lz4's", $4 / cold[$1, "zram-lz4"])
	add_to_summary($2 " | cold heap / zram-zstd's", $4 / cold[$1, "zram-zstd"])
	cold_rows = cold_rows sprintf("| %s | %s | %.1f | %.1f | %.1f | %.1f |\n", $1, $2, plain_ram / 2^20,
				      cold[$1, "zram-lz4"] / 2^20, cold[$1, "zram-zstd"] / 2^20, $4 / 2^20)
	next
}

{
	if (!runs[$1, $2]++)
		sides[$1] = sides[$1] " " $2
	rams[$1, $2, runs[$1, $2]] = $4
	losses[$1, $2, runs[$1, $2]] = $5 > plain_work ? $5 - plain_work : 1
	curves[$1, $2] = curves[$1, $2] sprintf("%.1f %.2f\n", $4 / 2^20, $5 / plain_work)
}

$2 ~ /^vmpolicy/ {
	lz4 = loss_at("zram-lz4", $4)
	zstd = loss_at("zram-zstd", $4)
	best = zstd && (zstd < lz4 || !lz4) ? zstd : lz4
	ratio = best ? losses[$1, $2, runs[$1, $2]] / best : 0
	if (ratio)
		add_to_summary($2 " | loss / the best peer's, at point " $3, ratio)
	rows = rows sprintf("| %s | %s | %s | %.1f | %.0f | %.1f | %s %s %.0f | %s %d |\n", $1, $2, $3,
			    plain_ram / 2^20, plain_work / 1e6, $4 / 2^20, cell("%.0f", lz4 / 1e6),
			    cell("%.0f", zstd / 1e6), ($5 - plain_work) / 1e6, cell("%.2f", ratio), $6)
}

function draw(program,    names, count, i) {
	count = split(sides[program], names, " ")
	printf "set title '%s'\n", program >chart
	for (i = 1; i <= count; i++)
		printf "%s '-' with linespoints linewidth 2 title '%s'%s", i == 1 ? "plot" : ",", names[i],
		       i == count ? "\n" : "" >chart
	for (i = 1; i <= count; i++)
		print curves[program, names[i]] "e" >chart
}

END {
	print "| program | side | point | plain_mib | plain_m | mib | lz4_loss_m | zstd_loss_m | loss_m | ratio | restored |"
	print "| --- | --- | --: | --: | --: | --: | --: | --: | --: | --: | --: |\n" rows
	if (cold_rows) {
		print "| program | side | plain_mib | lz4_cold_mib | zstd_cold_mib | cold_mib |"
		print "| --- | --- | --: | --: | --: | --: |\n" cold_rows
	}
	print "| side | measure | geometric_mean | worst |\n| --- | --- | --: | --: |"
	for (i = 1; i <= key_count; i++)
		printf "| %s | %.2f | %.2f |\n", keys[i], exp(logs[keys[i]] / counts[keys[i]]), worst[keys[i]]

	chart_rows = int((program_count + 2) / 3)
	printf "set terminal svg size 1050,%d background 'white' noenhanced\n", 300 * chart_rows >chart
	printf "set output 'curves.svg'\nset multiplot layout %d,3\nset grid\n", chart_rows >chart
	print "set xlabel 'peak RAM, MiB'\nset ylabel 'instructions / unlimited'\nset yrange [1:]" >chart
	for (i = 1; i <= program_count; i++)
		draw(programs[i])
}
