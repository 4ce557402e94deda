# Terzaghi's column: a metre of clay is
# loaded at once, and drains through its
# top. SI units.
mesh:
  box:
    size: [0.1, 1]
    cells: [2, 32]
materials:
  default:
    young: 1e7
    poisson: 0.25
    alpha: 1
    biotModulus: 5e9
    permeability: 1e-14
    viscosity: 1e-3
boundaries:
  - { on: ymin, displacement: [0, 0] }
  - on: [xmin, xmax]
    displacement: [0, null]
  - on: ymax
    normalLoad: 1e4
    pressure: 0
initial: undrained
# Consolidation slows down as it goes,
# so the steps grow.
time:
  - { end: 100, steps: 16 }
  - { end: 1000, steps: 24 }
  - { end: 8000, steps: 32 }
probes:
  base: [0, 0]
  top: [0, 1]
