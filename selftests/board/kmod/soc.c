// SPDX-License-Identifier: GPL-2.0
/* The clocks and sensors of the board's Arm chips, for stock cpufreq-dt and thermal-of. */
#include <linux/clk-provider.h>
#include <linux/io.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/thermal.h>

#include "compat.h"
#include "wires.h"

#if LINUX_BEFORE(6, 4)
#define thermal_zone_device_priv(tz) ((tz)->devdata)
#endif

static struct board_wires *wires;

/* A cluster's clock has the number of its first CPU. */
static struct clk_hw clocks[BOARD_MAX_CPUS];

static unsigned long recalc_rate(struct clk_hw *clock, unsigned long parent_hz)
{
	return wires->cpu[clock - clocks].khz * 1000UL;
}

static int any_rate(struct clk_hw *clock, struct clk_rate_request *request)
{
	return 0;
}

static int set_rate(struct clk_hw *clock, unsigned long hz, unsigned long parent_hz)
{
	struct board_cpu *cpu;

	for (cpu = wires->cpu; cpu < wires->cpu + wires->cpus; cpu++) {
		if (cpu->clock != clock - clocks)
			continue;
		cpu->khz = hz / 1000;
	}
	return 0;
}

static struct clk_hw *find_clock(struct of_phandle_args *specifier, void *unused)
{
	return &clocks[specifier->args[0]];
}

static int add_clock(struct device *dev, unsigned int cpu)
{
	static const struct clk_ops ops = {
		.recalc_rate = recalc_rate, .determine_rate = any_rate, .set_rate = set_rate,
	};
	char name[16];

	snprintf(name, sizeof(name), "cpu%u", cpu);
	clocks[cpu].init = CLK_HW_INIT_NO_PARENT(name, &ops, 0);
	return devm_clk_hw_register(dev, &clocks[cpu]);
}

static int get_temp(struct thermal_zone_device *tz, int *temp_mc)
{
	const u32 *dk = thermal_zone_device_priv(tz);

	*temp_mc = ((int)READ_ONCE(*dk) - BOARD_DK_AT_0_C) * 100;
	return 0;
}

static int soc_probe(struct platform_device *pdev)
{
	static const struct thermal_zone_device_ops ops = { .get_temp = get_temp };
	struct device *dev = &pdev->dev;
	unsigned int i;
	int error = 0;

	wires = devm_memremap(dev, BOARD_ADDRESS, sizeof(*wires), MEMREMAP_WB);
	if (IS_ERR(wires))
		return PTR_ERR(wires);
	for (i = 0; i < wires->cpus && !error; i++)
		if (wires->cpu[i].clock == i)
			error = add_clock(dev, i);
	for (i = 0; i < wires->zones && !error; i++)
		error = PTR_ERR_OR_ZERO(devm_thermal_of_zone_register(dev, i, &wires->zone_dk[i],
								      &ops));
	return error ?: devm_of_clk_add_hw_provider(dev, find_clock, NULL);
}

static const struct of_device_id soc_ids[] = { { .compatible = BOARD_COMPATIBLE }, { } };

static struct platform_driver soc_driver = {
	.probe	= soc_probe,
	.driver	= { .name = KBUILD_MODNAME, .of_match_table = soc_ids },
};
module_platform_driver(soc_driver);

MODULE_DESCRIPTION("Clocks and sensors for lifebank's test board");
MODULE_LICENSE("GPL");
