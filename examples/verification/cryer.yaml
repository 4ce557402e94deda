# Cryer's sphere: pressed at once from
# all sides, it drains through its
# surface. SI units. The drained shell
# shrinks and squeezes the core, whose
# pressure rises above the load before
# it falls.
# An octant, from cryer.geo.
mesh: { file: cryer.msh }
materials:
  default:
    young: 1e7
    poisson: 0.1
    alpha: 1
    storage: 0
    permeability: 1e-12
    viscosity: 1e-3
boundaries:
  - on: xmin
    displacement: [0, null, null]
  - on: ymin
    displacement: [null, 0, null]
  - on: zmin
    displacement: [null, null, 0]
  - on: surface
    normalLoad: 1e4
    pressure: 0
initial: undrained
# The peak is near t = 5.
time: { end: 24, steps: 30 }
probes:
  centre: [0, 0, 0]
  pole: [0, 0, 1]
