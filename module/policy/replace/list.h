/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Lists the policies that the module offers. The first is the default. The order
 * is that of help texts and of "--policy all", so a new policy goes at the end.
 *
 * VMP_POLICY(two_hand) stands for vmp_two_hand in two_hand.c, whose name must be
 * "two-hand". As with the kernel's cgroup_subsys.h, a file defines the macro and
 * then includes this list, so there is no include guard.
 */
VMP_POLICY(wsclock)
VMP_POLICY(adaptive)
VMP_POLICY(aging)
VMP_POLICY(ws)
VMP_POLICY(clock)
VMP_POLICY(clock_dirty)
VMP_POLICY(nru)
VMP_POLICY(two_hand)
VMP_POLICY(nfu)
VMP_POLICY(fifo)
VMP_POLICY(lifo)
VMP_POLICY(random)
VMP_POLICY(sieve)
VMP_POLICY(s3_fifo)
