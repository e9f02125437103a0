# The study of γ that Canhaço et al. (2019) leave open, around their model 3.
# Near γ = 0.033 it cancels δV in the anisotropic gradient, whose sign then changes.
study: azimuthal_avo
title: Shear-wave splitting and the 90° ambiguity
seed: 2016
realizations: 1000
model:
  layer_delta_v: -0.1
  layer_epsilon_v: -0.1
  layer_azimuth: {min: 0, max: 180}
acquisition:
  max_angle: 40
  angles: 9
  azimuths: 6
noise:
  distribution: gaussian
  amplitude_error: 0.002    # in units of the reflection coefficient, here about 0.05
sweep:
  layer_gamma: [0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.15]
  ambiguity: [positive_gradient, negative_epsilon]
