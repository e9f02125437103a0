# Three catalogue rocks, each cut by its own fractures: what noise, offset and azimuths allow.
study: orthorhombic
title: Orthorhombic moveout against noise, offset and azimuths
seed: 2016
realizations: 200
model:
  catalog: yan2016
  layers: 3
  thickness: 500
  normal_weakness: {min: 0, max: 0.25}
  tangential_weakness: {min: 0, max: 0.25}
acquisition:
  rays: 20
noise:
  vp0_error: 0.01
sweep:
  max_offset_ratio: [1, 2, 3]
  azimuths: [4, 6, 12]
  pick_error: [0.003, 0.001]
