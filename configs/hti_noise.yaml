# Fractures of random weakness and direction: what noise, angle and azimuths allow.
study: azimuthal_avo
title: Azimuthal AVO against noise, angle and azimuths
seed: 2016
realizations: 500
model:
  normal_weakness: {min: 0, max: 0.25}
  tangential_weakness: {min: 0.05, max: 0.25}
acquisition:
  angles: 9
noise:
  distribution: gaussian
inversion:
  method: three_term        # or two_term, or exact
  ambiguity: positive_gradient
sweep:
  max_angle: [20, 30, 40, 50]
  azimuths: [3, 4, 6, 12]
  amplitude_error: [0.01, 0.003, 0.001]
