/* SPDX-License-Identifier: GPL-2.0 */
/* As much of the kernel's headers as the protocol core needs to compile on the host. */
#ifndef SELFTESTS_CORE_SHIM_H
#define SELFTESTS_CORE_SHIM_H

#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <linux/types.h>

#define u8	__u8
#define u16	__u16
#define u32	__u32
#define u64	__u64
#define s32	__s32
#define s64	__s64
#define ktime_t	__s64

#define U8_MAX		UINT8_MAX
#define U16_MAX		UINT16_MAX
#define U32_MAX		UINT32_MAX
#define KTIME_MAX	LLONG_MAX
#define NSEC_PER_USEC	1000L
#define NSEC_PER_MSEC	1000000L
#define NSEC_PER_SEC	1000000000L

#define __printf(a, b)		__attribute__((format(printf, a, b)))
#define fallthrough		__attribute__((__fallthrough__))
#define BIT(n)			(1UL << (n))
#define ARRAY_SIZE(a)		(sizeof(a) / sizeof((a)[0]))
#define ALIGN(x, a)		(((x) + (a) - 1) / (a) * (a))
#define PAGE_SIZE		4096
#define PAGE_ALIGN(x)		ALIGN(x, PAGE_SIZE)
#define container_of(p, type, member)	((type *)((char *)(p) - offsetof(type, member)))

#define min(a, b)		((a) < (b) ? (a) : (b))
#define max(a, b)		((a) > (b) ? (a) : (b))
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp_t(type, x, a, b)	min_t(type, max_t(type, x, a), b)
#define swap(a, b)		do { typeof(a) was_ = (a); (a) = (b); (b) = was_; } while (0)
#define div_u64(a, b)		((u64)(a) / (u32)(b))
#define div64_u64(a, b)		((u64)(a) / (u64)(b))

/* There is one thread. */
#define READ_ONCE(x)		(x)
#define WRITE_ONCE(x, value)	((x) = (value))
#define smp_rmb()		/* nothing */
#define smp_wmb()		/* nothing */

#define ERR_PTR(err)		((void *)(long)(err))
#define PTR_ERR(p)		((long)(p))
#define IS_ERR(p)		((unsigned long)(p) > -4096UL)

/* The allocation with this number, counted from 1, fails; 0 is none. Counts down. */
extern unsigned int shim_fail_nth;
void *shim_alloc(size_t n, size_t size, bool zero);

#define kzalloc(size, ...)	shim_alloc(1, size, true)
#define kvzalloc(size, ...)	shim_alloc(1, size, true)
#define kcalloc(n, size, ...)	shim_alloc(n, size, true)
#define kvcalloc(n, size, ...)	shim_alloc(n, size, true)
#define kvmalloc(size, ...)	shim_alloc(1, size, false)
#define vmalloc_user(size)	shim_alloc(1, size, true)
#define vzalloc(size)		shim_alloc(1, size, true)
#define kfree			free
#define kvfree			free
#define vfree			free
#define sort(base, n, size, compare, ...)	qsort(base, n, size, compare)

#define memset_after(p, byte, member) \
	memset(&(p)->member + 1, byte, (char *)((p) + 1) - (char *)(&(p)->member + 1))

void *memchr_inv(const void *start, int byte, size_t len);
int hex_to_bin(unsigned char ch);
char *hex_byte_pack_upper(char *to, u8 byte);
u16 crc16(u16 crc, const u8 *data, size_t len);

struct list_head {
	struct list_head *next, *prev;
};

void INIT_LIST_HEAD(struct list_head *head);
void list_add_tail(struct list_head *node, struct list_head *head);
void list_del_init(struct list_head *node);
void list_move(struct list_head *node, struct list_head *head);
void list_move_tail(struct list_head *node, struct list_head *head);

#define list_empty(head)			((head)->next == (head))
#define list_first_entry(head, type, member)	container_of((head)->next, type, member)
#define list_first_entry_or_null(head, type, member) \
	(list_empty(head) ? NULL : list_first_entry(head, type, member))
#define list_entry_after(node, pos, member)	list_first_entry(node, typeof(*(pos)), member)
#define list_for_each_entry(pos, head, member)						\
	for (pos = list_entry_after(head, pos, member); &pos->member != (head);		\
	     pos = list_entry_after(&pos->member, pos, member))
#define list_for_each_entry_safe(pos, n, head, member)					\
	for (pos = list_entry_after(head, pos, member);					\
	     &pos->member != (head) && (n = list_entry_after(&pos->member, pos, member));	\
	     pos = n)

/* A sorted list in place of the tree. It checks that a node is where it is said to be. */
struct timerqueue_node {
	struct timerqueue_node *next;
	struct timerqueue_head *head;
	ktime_t expires;
};

struct timerqueue_head {
	struct timerqueue_node *first;
};

#define timerqueue_init(node)		((node)->head = NULL)
#define timerqueue_init_head(head)	((head)->first = NULL)
#define timerqueue_node_queued(node)	(!!(node)->head)
#define timerqueue_getnext(head)	((head)->first)

void timerqueue_add(struct timerqueue_head *head, struct timerqueue_node *node);
void timerqueue_del(struct timerqueue_head *head, struct timerqueue_node *node);

#endif
