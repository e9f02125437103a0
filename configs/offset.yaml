# Figure 3 of Yan et al. (2016): with perfect data, a short spread beats a long one.
study: moveout
title: Spread length, with perfect data
seed: 2016
realizations: 5000
model:
  catalog: yan2016
  layers: 15
  thickness: 50
acquisition:
  rays: 20
noise:
  vp0_error: 0
  pick_error: 0
inversion:
  method: alkhalifah_tsvankin
report:
  show_layers: [15]
sweep:
  max_phase_angle: [5, 30]
