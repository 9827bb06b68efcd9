// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A backlight that lights nothing. The kernel's own class keeps its level. */
#include <linux/backlight.h>
#include <linux/module.h>

static int take_level(struct backlight_device *backlight)
{
	return 0;
}

static const struct backlight_ops ops = { .update_status = take_level };

static int __init add_backlight(void)
{
	struct backlight_properties properties = {
		.type = BACKLIGHT_RAW,
		.brightness = 500,
		.max_brightness = 1000,
	};

	return PTR_ERR_OR_ZERO(backlight_device_register("panel", NULL, NULL, &ops, &properties));
}
module_init(add_backlight);

MODULE_DESCRIPTION("The virtual tablet's backlight");
MODULE_LICENSE("Dual MIT/GPL");
