# SPDX-License-Identifier: GPL-2.0-or-later

# A configuration is the arguments of scripts/embed and the tests that run on it. Each compiles all the drivers anew.
configurations = {
  'full': [
    ['--with', 'messages', 'W25Q64FV', 'W25Q256FV', 'MX25L25635F', 'SST25VF040B', 'M95M02', '25LC256'],
    ['test_embedded_chips'],
  ],
  'lean': [['W25Q64FV'], ['test_embedded_chips']],
}

foreach name, configuration : configurations
  header = custom_target(output: name + '_config.h', command: [embed, configuration[0]], capture: true)
  settings = declare_dependency(
    sources: header,
    compile_args: '-DNORKIT_CONFIG_FILE="@0@_config.h"'.format(name),
    dependencies: [
      norkit_embedded_dep.partial_dependency(compile_args: true, link_args: true, includes: true),
      dependency('cmocka'),
    ],
  )
  firmware = static_library(name, embedded_sources, 'board.c', dependencies: settings, gnu_symbol_visibility: 'hidden')
  foreach program : configuration[1]
    test(
      program + '_' + name,
      executable(program + '_' + name, program + '.c', dependencies: [settings, norkit_dep], link_whole: firmware),
      timeout: 600,
    )
  endforeach
endforeach
