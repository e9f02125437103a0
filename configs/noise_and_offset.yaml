# Figure 6 of Yan et al. (2016): with noisy picks, even the top layer needs a long spread.
study: moveout
title: Picking noise against spread length
seed: 2016
realizations: 5000
model:
  catalog: yan2016
  layers: 15
  thickness: 50
acquisition:
  rays: 20
noise:
  vp0_error: 0.02
  pick_error: 0.001
inversion:
  method: alkhalifah_tsvankin
report:
  show_layers: [1]
sweep:
  max_phase_angle: [15, 20, 25, 30]
