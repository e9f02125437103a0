# Figures 1 and 2 of Yan et al. (2016): with perfect data, does depth do harm?
study: moveout
title: Layering, with perfect data
seed: 2016
realizations: 5000
model:
  catalog: yan2016
  layers: 15
  thickness: 50
acquisition:
  max_phase_angle: 30
  rays: 20
noise:
  vp0_error: 0
  pick_error: 0
inversion:
  method: alkhalifah_tsvankin
report:
  show_layers: [5, 15]
