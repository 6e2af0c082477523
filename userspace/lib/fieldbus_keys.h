/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What [profibus] and [devicenet] have in common. */
#ifndef LIBRTU_FIELDBUS_KEYS_H
#define LIBRTU_FIELDBUS_KEYS_H

#include "section.h"

extern const struct key fieldbus_keys[];

int fieldbus_check(struct rtu_section *section);

#endif /* LIBRTU_FIELDBUS_KEYS_H */
