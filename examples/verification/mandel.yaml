# Mandel's slab: squeezed at once
# between two smooth, rigid plates, it
# drains through its free sides. SI
# units. The sides soften first and pass
# their load inwards, so the pressure at
# the centre rises before it falls.
mesh: # a quarter of the slab
  box:
    size: [1, 0.25]
    cells: [32, 4]
materials:
  default:
    young: 1e8
    poisson: 0.2
    alpha: 0.9
    biotModulus: 2e9
    permeability: 1e-13
    viscosity: 1e-3
boundaries:
  - { on: xmin, displacement: [0, null] }
  - { on: ymin, displacement: [null, 0] }
  - { on: xmax, pressure: 0 }
  - on: ymax
    rigidPlate: { force: 1e5 }
initial: undrained
time:
  - { end: 1, steps: 16 }
  - { end: 10, steps: 24 } # the peak
  - { end: 80, steps: 32 }
probes:
  centre: [0, 0]
  corner: [1, 0.25]
