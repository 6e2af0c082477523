/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All of librtu. <rtu/error.h> states the conventions. */
#ifndef RTU_RTU_H
#define RTU_RTU_H

#include <rtu/address.h>
#include <rtu/bus.h>
#include <rtu/config.h>
#include <rtu/error.h>
#include <rtu/names.h>
#include <rtu/net.h>
#include <rtu/point.h>
#include <rtu/request.h>
#include <rtu/scan.h>
#include <rtu/session.h>
#include <rtu/settings.h>

#endif /* RTU_RTU_H */
