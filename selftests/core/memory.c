// SPDX-License-Identifier: GPL-2.0
// runs: host
/* Building a list is all that allocates in the core, and any step of that may fail. */
#include <sanitizer/allocator_interface.h>

#include "test.h"

/* Enough for a draft to grow twice */
#define LENGTH 140

static int fill(struct mbrtu_draft *draft, struct mbrtu_why *why)
{
	static const u8 safe[2];
	int err = 0;

	for (unsigned int i = 0; i < LENGTH && !err; i++) {
		struct mbrtu_entry_spec spec = {
			.unit = 1 + i % 3, .table = MBRTU_TABLE_HOLDING, .address = i, .count = 1,
			.kind = i % 2 ? MBRTU_KIND_READ : MBRTU_KIND_WRITE_ALWAYS,
			.offset = MBRTU_UNSET,
		};

		err = mbrtu_draft_add_entry(draft, &spec, i % 64 ? NULL : safe, sizeof(safe), why);
	}
	return err;
}

static int build_and_free(u32 role)
{
	struct mbrtu_draft *draft = mbrtu_draft_new();
	struct mbrtu_list *list;
	struct mbrtu_why why;
	int err = draft ? fill(draft, &why) : -ENOMEM;

	list = err ? ERR_PTR(err) : mbrtu_list_build(draft, role, &why);
	mbrtu_draft_free(draft);
	if (IS_ERR(list))
		return PTR_ERR(list);
	mbrtu_list_free(list);
	return 0;
}

TEST(an_allocation_that_fails_is_reported_and_leaks_nothing)
{
	for (u32 role = MBRTU_ROLE_MASTER; role <= MBRTU_ROLE_SLAVE; role++) {
		size_t before = __sanitizer_get_current_allocated_bytes();
		unsigned int nth = 0;

		do {
			int err;

			shim_fail_nth = ++nth;
			err = build_and_free(role);
			expect(err == (shim_fail_nth ? 0 : -ENOMEM));
			expect(__sanitizer_get_current_allocated_bytes() == before);
		} while (!shim_fail_nth);
		expect(nth > 10);
	}
}

TEST_HARNESS_MAIN
