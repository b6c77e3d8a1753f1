/* SPDX-License-Identifier: GPL-2.0 */
/* The module's parameters as users see them: parsing, checking, showing and changing them. */
#ifndef VMP_API_PARAMETERS_H
#define VMP_API_PARAMETERS_H

/**
 * vmp_params_start() - complete and check the values given at load time, and act on them
 *
 * Until this call a new value is only stored. From then on it takes effect at once.
 *
 * Return: 0, or a negative errno.
 */
int vmp_params_start(void);

/**
 * vmp_params_stop() - go back to only storing new values, and unload the codecs
 */
void vmp_params_stop(void);

#endif /* VMP_API_PARAMETERS_H */
