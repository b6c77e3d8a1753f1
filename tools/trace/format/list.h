/* SPDX-License-Identifier: GPL-2.0 */
/* Lists the formats, in the order in which their patterns are tried. */
FORMAT(pages),
FORMAT(table),
FORMAT(lackey),
FORMAT(pin),
FORMAT(din),
FORMAT(perf),
FORMAT(arc),
FORMAT(msr),
FORMAT(spc),
FORMAT(disksim),
FORMAT(oracle_general),
FORMAT(vmpolicy)
