/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Lists the ideal policies. The order is that of help texts and of "--policy all", so a new
 * policy goes at the end. A file defines the macro and then includes this list, so there is no
 * include guard.
 */
IDEAL_POLICY(opt)
IDEAL_POLICY(lru)
IDEAL_POLICY(lfu)
IDEAL_POLICY(mfu)
IDEAL_POLICY(arc)
IDEAL_POLICY(lirs)
