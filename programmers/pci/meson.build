# SPDX-License-Identifier: GPL-2.0-or-later
pci_sources = pci_transport + sysfs_sources
pci_backends = {
  'internal': {
    'sources': files(
      'amd.c',
      'amd_armor.c',
      'amd_fifo.c',
      'amd_imc.c',
      'board.c',
      'chipsets.c',
      'commands.c',
      'coreboot.c',
      'guards.c',
      'intel.c',
      'intel_hardware.c',
      'intel_locks.c',
      'intel_software.c',
      'internal.c',
      'kernel_flash.c',
      'window.c',
    ),
    'shared': pci_sources + mtd_sources,
  },
  'nicintel_spi': {'sources': files('nicintel_spi.c'), 'shared': pci_sources},
}

foreach name, backend : pci_backends
  libpci = dependency('libpci', required: get_option(name).require(on_linux))
  if libpci.found()
    backends += {name: backend + {'dependencies': [libpci, dependency('threads')]}}
  endif
endforeach
