# SPDX-License-Identifier: GPL-2.0-or-later
inspected = [embed, norkit_command, plugin_targets]
foreach face, library : compat_libraries
  inspected += library
endforeach

test(
  'test_layers',
  find_program('python3'),
  args: ['-B', files('test_layers.py')],
  env: {'NORKIT_BUILD': meson.project_build_root()},
  depends: inspected,
)
