/* SPDX-License-Identifier: GPL-2.0 */
/* Gives frames back when the rest of the system runs short. */
#ifndef VMP_SHRINKER_H
#define VMP_SHRINKER_H

int vmp_shrinker_init(void);
void vmp_shrinker_exit(void);

#endif /* VMP_SHRINKER_H */
