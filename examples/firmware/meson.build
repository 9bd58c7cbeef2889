# SPDX-License-Identifier: GPL-2.0-or-later
# The example with norkit as a meson subproject. Copy this folder, and add subprojects/norkit and norkit_config.h.
project('firmware', 'c', meson_version: '>= 1.0', default_options: ['c_std=c11', 'optimization=s', 'warning_level=2'])

norkit = dependency('norkit-embedded', fallback: 'norkit', default_options: ['embedded=true'])

executable(
  'example.elf',
  'main.c',
  'ast1030.c',
  'start.c',
  dependencies: norkit,
  link_args: ['-nostartfiles', '-T', meson.current_source_dir() / 'link.ld'],
)
