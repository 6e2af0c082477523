/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_IMAGE_H
#define MBRTU_IMAGE_H

#include <linux/ktime.h>
#include <linux/modbus_rtu.h>
#include <linux/types.h>

struct mbrtu_core;
struct mbrtu_entry;

/**
 * struct mbrtu_image - the process image
 * @map: what programs map, read-only. The next four point into it.
 * @slaves: indexed by address
 * @entries: in list order
 * @inputs: the input image
 * @outputs: the output image
 * @shadow: inputs that wait for the scan's end
 * @supplied: a set bit for each bit of @outputs that a program has set
 * @map_size: in whole pages
 * @input_size: of @inputs and @shadow
 * @output_size: of @outputs and @supplied
 */
struct mbrtu_image {
	struct mbrtu_map *map;
	struct mbrtu_map_slave *slaves;
	struct mbrtu_map_entry *entries;
	u8 *inputs;
	u8 *outputs;
	u8 *shadow;
	u8 *supplied;
	u32 map_size;
	u32 input_size;
	u32 output_size;
};

int mbrtu_image_init(struct mbrtu_image *image, u32 entries, u32 input_size, u32 output_size);
void mbrtu_image_free(struct mbrtu_image *image);
void mbrtu_image_number(struct mbrtu_image *image, u32 generation);
void mbrtu_image_retire(struct mbrtu_image *image, u32 latest);

void mbrtu_image_open(struct mbrtu_image *image);
void mbrtu_image_close(struct mbrtu_core *core);
bool mbrtu_image_try_read(const struct mbrtu_image *image, u8 *to, u32 offset, u32 len);

void mbrtu_image_describe(struct mbrtu_core *core, const struct mbrtu_entry *entry);
void mbrtu_image_set_state(struct mbrtu_core *core, struct mbrtu_entry *entry, u8 state);
void mbrtu_image_set_time(struct mbrtu_core *core, const struct mbrtu_entry *entry, ktime_t time);
void mbrtu_image_show_unit(struct mbrtu_core *core, u8 address);
void mbrtu_image_written(struct mbrtu_core *core, u8 address);

bool mbrtu_copy_bits(u8 *to, unsigned int to_bit, const u8 *from, unsigned int from_bit,
		     unsigned int bits);

#endif
