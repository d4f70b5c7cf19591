// SPDX-License-Identifier: GPL-2.0
/*
 * Loads starts.bpf.c with lifebank's map in place of its own. As root:
 *
 *   clang -target bpf -O2 -g -idirafter /usr/include/$(cc -print-multiarch) \
 *           -idirafter /usr/local/include -c starts.bpf.c
 *   cc starts.c -o starts -lbpf
 *   lifebank bpf attach
 *   ./starts ./starts.bpf.o
 *   bpftool map dump name starts
 *   rm /sys/fs/bpf/starts
 */
#include <err.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include <lifebank/bpf.h>

int main(int argc, char **argv)
{
	struct bpf_object *object;
	struct bpf_link *link;
	int cores;

	if (argc != 2)
		errx(2, "usage: starts BPF-OBJECT");
	cores = bpf_obj_get(LIFEBANK_CORES_PIN);
	if (cores < 0)
		err(1, "%s", LIFEBANK_CORES_PIN);

	object = bpf_object__open(argv[1]);
	if (!object || bpf_map__reuse_fd(bpf_object__find_map_by_name(object, "cores"), cores) ||
	    bpf_object__load(object))
		err(1, "cannot load %s", argv[1]);

	link = bpf_program__attach(bpf_object__next_program(object, NULL));
	if (!link || bpf_link__pin(link, "/sys/fs/bpf/starts"))
		err(1, "cannot attach %s", argv[1]);
	return 0;
}
