# The three models of Elapavuluri and Bancroft, without noise: their method beside an exact fit.
study: orthorhombic
title: The tables of Elapavuluri and Bancroft
realizations: 1
store: stiffness
acquisition:
  max_offset_ratio: 3       # they give no spread; this is about where their S = 1 + 4η holds
  rays: 31
  azimuths: 6
inversion:
  shift_factor: 4           # or 8
  control: vp0              # for the exact fit; or depth, or none
  shear: known
sweep:
  table: [elapavuluri_1, elapavuluri_2, elapavuluri_3]
  method: [annealing, exact]
