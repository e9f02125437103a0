# Figure 5 of Yan et al. (2016): picks off by up to 0.1%, which is 1 ms at 1 s.
study: moveout
title: Picking noise against depth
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
  vp0_error: 0.02
  pick_error: 0.001
inversion:
  method: alkhalifah_tsvankin
report:
  show_layers: [1, 5, 10, 15]
