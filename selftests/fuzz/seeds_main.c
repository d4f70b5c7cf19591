// SPDX-License-Identifier: GPL-2.0
/* In place of libFuzzer: give a target each file named, so that `make check` needs no clang. */
#include <stdio.h>
#include <sys/stat.h>

#include "fuzz.h"
#include "lib/util.h"

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		FILE *file = fopen(argv[i], "rb");
		struct stat status;
		uint8_t *data;

		require(file && !fstat(fileno(file), &status));
		data = xcalloc(status.st_size ?: 1, 1);
		require(fread(data, 1, status.st_size, file) == (size_t)status.st_size);
		fprintf(stderr, "%s\n", argv[i]);
		LLVMFuzzerTestOneInput(data, status.st_size);
		free(data);
		fclose(file);
	}
	return argc < 2;
}
