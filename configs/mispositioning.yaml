# How far from its true place is a dipping event imaged, with errors in picks, well tops and gradients?
study: imaging
title: Mispositioning against dip
seed: 2016
realizations: 200
model:
  table: north_sea
noise:
  distribution: gaussian
  time_error: 0.002
  top_error: 5
  gradient_error: 0.05
sweep:
  migration: [isotropic, stretched, delta_only, without_gradients, with_gradients, true_model]
  dip: [0, 15, 30, 45, 60]
