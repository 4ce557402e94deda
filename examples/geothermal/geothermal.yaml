# A quarter of a borehole heat store, over
# two years. SI units. The pressure is
# that above hydrostatic.
mesh: { file: geothermal.msh }
referenceTemperature: 283.15 # 10 °C
materials:
  default: # mudstone, with the store
    young: 3e9
    poisson: 0.3
    alpha: 0.9
    biotModulus: 1e10
    permeability: 2.5e-17
    viscosity: 7e-4
    thermalExpansion: 1.3e-5
    poreExpansion: 8.2e-5
    heatCapacity: 2.4e6
    thermalConductivity: 2
  cover: # weathered rock
    young: 5e8
    poisson: 0.3
    alpha: 1
    biotModulus: 7e9
    permeability: 1e-14
    viscosity: 1.3e-3
    thermalExpansion: 1e-5
    poreExpansion: 5e-5
    heatCapacity: 2.6e6
    thermalConductivity: 1.8
  sandstone:
    young: 1.5e10
    poisson: 0.25
    alpha: 0.7
    biotModulus: 1e10
    permeability: 1e-14
    viscosity: 1.2e-3
    thermalExpansion: 1.1e-5
    poreExpansion: 4e-5
    heatCapacity: 2.4e6
    thermalConductivity: 3
boundaries:
  - on: ground
    pressure: 0
    temperature: 283.15
  - on: base
    displacement: [0, 0, 0]
    heatFlux: 0.065 # the Earth's own
  - on: far
    displacement: [0, 0, null]
    pressure: 0
  - on: xmirror
    displacement: [0, null, null]
  - on: ymirror
    displacement: [null, 0, null]
heatSource: # in summer, out in winter
  store: 5*sin(2*pi*t/31557600) + 2*sin(2*pi*t/31557600)^2
initial:
  temperature: steady
  equilibrium: true
time: { end: 63115200, steps: 48 }
probes:
  store: [0, 0, -75]
  beside: [25, 0, -62]
  ground: [0, 0, 0]
