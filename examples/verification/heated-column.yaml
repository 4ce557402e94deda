# Thermal consolidation: a column is loaded
# and warmed by 10 K at its top, where it
# drains. Its made-up material expands far
# more than rock, so that every coupling
# matters. SI units.
mesh:
  box:
    size: [0.1, 1]
    cells: [2, 32]
referenceTemperature: 293.15
materials:
  default:
    young: 1e10
    poisson: 0.25
    alpha: 0.8
    biotModulus: 1e10
    permeability: 5e-19
    viscosity: 1e-3
    thermalExpansion: 2e-4
    poreExpansion: 5e-4
    heatCapacity: 2e6
    thermalConductivity: 2
boundaries:
  - { on: ymin, displacement: [0, 0] }
  - on: [xmin, xmax]
    displacement: [0, null]
  - on: ymax
    normalLoad: 2e7
    pressure: 0
    temperature: 303.15
initial: undrained
time:
  - { end: 2e4, steps: 16 }
  - { end: 1e5, steps: 24 }
  - { end: 5e5, steps: 32 }
probes:
  base: [0, 0]
  top: [0, 1]
