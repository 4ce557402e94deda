# Barry and Mercer's square: a well
# injects and withdraws in turn. SI
# units. The sides are drained, and can
# move along their normals only.
mesh:
  box:
    size: [1, 1]
    cells: [32, 32]
materials:
  default:
    young: 1e7
    poisson: 0.1
    alpha: 1
    storage: 0
    permeability: 1e-12
    viscosity: 1e-3
boundaries:
  - on: [xmin, xmax]
    displacement: [null, 0]
    pressure: 0
  - on: [ymin, ymax]
    displacement: [0, null]
    pressure: 0
pointSources:
  - at: [0.25, 0.25]
    rate: 1e-5 * sin(2 * pi * t / 40)
time: { end: 30, steps: 48 }
probes:
  centre: [0.5, 0.5]
  side: [0, 0.25]
