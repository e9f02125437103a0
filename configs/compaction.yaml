# Gathers and migrations of a stand-in for the model of Jones, Bridson and Bernitsas, without noise.
study: imaging
title: Compaction gradients mistaken for anisotropy
realizations: 1
model:
  table: north_sea          # bundled; or your own file
  dip: 30
acquisition:
  max_offset: 6000
  rays: 41
report:
  images: true              # CMP gathers, and Kirchhoff gathers and sections
sweep:
  migration: [isotropic, stretched, delta_only, without_gradients, with_gradients, true_model]
