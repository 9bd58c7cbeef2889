# SPDX-License-Identifier: GPL-2.0-or-later
# The example with norkit as a plain list of files. OUT is a folder that holds norkit_config.h.
NORKIT ?= ../..
OUT ?= build

CC = arm-none-eabi-gcc
CFLAGS ?= -Os -g -Wall -Wextra
TARGET_FLAGS ?= -mcpu=cortex-m4 -mthumb --specs=nano.specs
NORKIT_FLAGS = -std=c11 -DNORKIT_EMBEDDED -I$(NORKIT) -I$(NORKIT)/include -I$(OUT) -ffunction-sections -fdata-sections

norkit_objects = $(patsubst %.c,$(OUT)/%.o,$(file <$(NORKIT)/lib/embedded/files.txt))
vpath %.c $(NORKIT)

$(OUT)/example.elf: $(OUT)/main.o $(OUT)/ast1030.o $(OUT)/start.o $(OUT)/libnorkit.a
	$(CC) $(TARGET_FLAGS) -nostartfiles -T link.ld -Wl,--gc-sections -o $@ $^

$(OUT)/libnorkit.a: $(norkit_objects)
	rm -f $@ && $(AR) qcs $@ $^

$(OUT)/%.o: %.c $(OUT)/norkit_config.h
	@mkdir -p $(@D)
	$(CC) $(TARGET_FLAGS) $(CFLAGS) $(NORKIT_FLAGS) -MMD -MP -MT $@ -c -o $@ $<

-include $(wildcard $(OUT)/*.d $(norkit_objects:.o=.d))
