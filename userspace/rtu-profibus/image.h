/* SPDX-License-Identifier: GPL-2.0 */
/* A layout as the kernel's scan list, settings and images. */
#ifndef PROFIBUS_IMAGE_H
#define PROFIBUS_IMAGE_H

#include <rtu/rtu.h>

#include "gateway.h"

/* Entry N is command N, at the offset that it has for the PLC. Fails as librtu does. */
struct rtu_scan *image_scan(const struct layout *layout);

/* The [bus] keys that the PLC overrides. */
struct rtu_settings *image_settings(const struct layout *layout);

/* Turn the PLC's outputs into the kernel's, in place. */
void image_outputs(const struct layout *layout, uint8_t *outputs);

/* The PLC's inputs at one instant. Fails as librtu does. */
int image_inputs(const struct layout *layout, struct rtu_bus *bus, uint8_t control,
		 uint8_t inputs[DP_DATA_MAX], struct health *health);

#endif
