// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>

#include "shim.h"

unsigned int shim_fail_nth;

void *shim_alloc(size_t n, size_t size, bool zero)
{
	if (shim_fail_nth && !--shim_fail_nth)
		return NULL;
	return zero ? calloc(n, size) : malloc(n * size);
}

void *memchr_inv(const void *start, int byte, size_t len)
{
	for (const u8 *p = start; len; p++, len--)
		if (*p != (u8)byte)
			return (void *)p;
	return NULL;
}

int hex_to_bin(unsigned char ch)
{
	if (!isxdigit(ch))
		return -1;
	return isdigit(ch) ? ch - '0' : tolower(ch) - 'a' + 10;
}

char *hex_byte_pack_upper(char *to, u8 byte)
{
	*to++ = "0123456789ABCDEF"[byte >> 4];
	*to++ = "0123456789ABCDEF"[byte & 15];
	return to;
}

/* A byte at a time; the tests' own crc() goes bit by bit. */
u16 crc16(u16 crc, const u8 *data, size_t len)
{
	while (len--) {
		u8 low = crc ^ *data++;

		crc = crc >> 8 ^ low << 6 ^ low << 7 ^ (__builtin_parity(low) ? 0xc001 : 0);
	}
	return crc;
}

void INIT_LIST_HEAD(struct list_head *head)
{
	*head = (struct list_head){ head, head };
}

void list_add_tail(struct list_head *node, struct list_head *head)
{
	assert(head->prev->next == head && node != head && node != head->prev);
	*node = (struct list_head){ head, head->prev };
	head->prev->next = node;
	head->prev = node;
}

void list_del_init(struct list_head *node)
{
	assert(node->prev->next == node && node->next->prev == node);
	node->prev->next = node->next;
	node->next->prev = node->prev;
	INIT_LIST_HEAD(node);
}

void list_move(struct list_head *node, struct list_head *head)
{
	list_del_init(node);
	list_add_tail(node, head->next);
}

void list_move_tail(struct list_head *node, struct list_head *head)
{
	list_del_init(node);
	list_add_tail(node, head);
}

void timerqueue_add(struct timerqueue_head *head, struct timerqueue_node *node)
{
	struct timerqueue_node **at = &head->first;

	assert(!node->head);
	while (*at && (*at)->expires <= node->expires)
		at = &(*at)->next;
	node->head = head;
	node->next = *at;
	*at = node;
}

void timerqueue_del(struct timerqueue_head *head, struct timerqueue_node *node)
{
	struct timerqueue_node **at = &head->first;

	assert(node->head == head);
	while (*at != node)
		at = &(*at)->next;
	*at = node->next;
	node->head = NULL;
}
