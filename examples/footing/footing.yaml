# A quarter of a square footing on clay
# over silt. SI units.
mesh: { file: footing-small.msh }
materials:
  upper: # clay
    young: 5e6
    poisson: 0.3
    alpha: 1
    biotModulus: 5e9
    permeability: 2e-15
    viscosity: 1e-3
  lower: # silt
    young: 2e7
    poisson: 0.3
    alpha: 1
    biotModulus: 5e9
    permeability: 4e-15
    viscosity: 1e-3
boundaries:
  - { on: base, displacement: [0, 0, 0] }
  - { on: xsides, displacement: [0, null, null] }
  - { on: ysides, displacement: [null, 0, null] }
  - { on: ground, pressure: 0 }
  - on: footing # built in two days
    normalLoad: 1e5 * min(t / 172800, 1)
time:
  - { end: 172800, steps: 12 }
  - { end: 1728000, steps: 36 }
probes:
  footing: [0, 0, 10]
  clay: [0, 0, 7.5]
  silt: [0, 0, 3]
